"""Reports on scaling studies, and a measured model of the time of a step."""

METHODS = ("tdrk4", "ssprk3", "rk4", "ssprk104")
HALOS = ("stage", "step")
