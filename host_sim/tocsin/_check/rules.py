"""Every passive rule, by the suite whose clauses it cites."""

from tocsin._check import sea, trunking
from tocsin._check.model import Rule

RULES = {
    f"{suite}/{each.name}": each
    for suite, module in (("apco16", trunking), ("gmdss", sea))
    for each in vars(module).values()
    if isinstance(each, Rule)
}
