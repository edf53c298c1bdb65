"""How much faster each generated codec and chart is than Construct or `transitions`.

python benchmarks/compiled_against_libraries.py
"""

from tocsin._bench.libraries import compare_all, summarise

comparisons = list(compare_all())
print(f"{'':36} {'compiled':>11} {'library':>11} {'ratio':>6}")
for entry in comparisons + summarise(comparisons):
    times = f"{entry.compiled_us:8.2f} µs {entry.library_us:8.2f} µs"
    print(f"{entry.name:23} {entry.operation:12} {times} {entry.ratio:6.1f}")
