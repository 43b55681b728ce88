"""The outlines of the symbols of IEC 61025 and NUREG-0492, each 44 wide and 44 high.

The line from the box above meets each at the top centre, and a gate's inputs at the bottom.
"""

SIZE = 44
_AND = "M22 0V6M5 38V23a17 17 0 0 1 34 0V38Z"
_OR = "M22 0V6M4 40Q4 16 22 6Q40 16 40 40Q22 30 4 40ZM22 35"
_BUBBLE = "M22 0a3 3 0 0 0 0 6a3 3 0 0 0 0 -6"

# Each symbol's outline, and its name in the key.
SYMBOLS = {
    "and": (f"{_AND}M22 38V44", "AND"),
    "or": (f"{_OR}V44", "OR, or k/n: at least k failed"),
    "xor": (f"{_OR}V44M4 40L22 6L40 40", "exclusive OR"),
    "nand": (f"{_AND.removeprefix('M22 0V6')}M22 38V44{_BUBBLE}", "NAND"),
    "nor": (f"{_OR.removeprefix('M22 0V6')}V44{_BUBBLE}", "NOR"),
    "not": (f"M22 6L38 36H6ZM22 36V44{_BUBBLE}", "NOT"),
    "before": (f"{_AND}M22 38V44M5 38L22 6L39 38", "priority AND: from left to right"),
    "priority_or": (f"{_OR}V44M9 27H35", "priority OR: the leftmost fails first"),
    "spare": (
        "M22 0V6M2 6H42V38H2ZM2 32H42M15 32V38M22 38V44",
        "spare gate: in use from left to right",
    ),
    "dependency": (
        "M22 0V8M5 8H43V36H5L0 22ZM22 36V44",
        "dependency: the first fails the others",
    ),
    "sequence": (
        "M22 0V8M2 8H42V36H2ZM8 31H36l-4 -3m4 3l-4 3M22 36V44",
        "sequence: they can fail only from left to right",
    ),
    "exclusive": ("M22 0V8M2 8H42V36H2ZM22 36V44", "mutual exclusion: only one can fail"),
    "inhibit": ("M22 0V4L38 13V31L22 40L6 31V13L22 4M22 40V44", "inhibit"),
    "other": ("M22 0V8M2 8H42V36H2ZM22 36V44", "other gate, as written"),
    "null": ("M22 0V44", ""),
    "basic": ("M22 0V6a16 16 0 0 0 0 32a16 16 0 0 0 0 -32", "basic event"),
    "undeveloped": ("M22 0V6L42 22L22 38L2 22L22 6", "undeveloped event"),
    "conditioning": ("M22 0V8a20 12 0 0 0 0 24a20 12 0 0 0 0 -24", "condition"),
    "house": ("M22 0V6L38 18V38H6V18L22 6", "house event: T true, F false"),
    "transfer": ("M22 0V4L43 36H1L22 4", "transfer: drawn at the same number"),
}
