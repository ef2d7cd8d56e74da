"""Reports on scaling studies, compares the time methods, and fits a model of the time of a step."""

# Every built-in method, with its order. The others are compared with the first.
ORDERS = {
    "tdrk4": 4,
    "ssprk3": 3,
    "rk4": 4,
    "ssprk104": 4,
    "tdrk3": 3,
    "tdrk5": 5,
    "thdrk5": 5,
    "taylor2": 2,
    "taylor3": 3,
    "taylor4": 4,
    "ssptdrk3": 3,
    "ssptdrk4": 4,
    "tdrk3u": 3,
    "tdrk4c": 4,
}
HALOS = ("stage", "step")
DIMENSIONS = (1, 2, 3)
