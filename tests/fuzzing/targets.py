"""Every target by name, with the function that makes its seeds."""

from fuzzing import files, stations

TARGETS = {
    name.removesuffix("_seeds"): (getattr(module, name.removesuffix("_seeds")), seeds)
    for module in (stations, files)
    for name, seeds in vars(module).items()
    if name.endswith("_seeds")
}
