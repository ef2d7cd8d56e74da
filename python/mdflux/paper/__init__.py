"""The experiments of the paper that mdflux implements."""

CITATION = ("D. C. Seal, Y. Güçlü and A. J. Christlieb, "
            "*High-order multiderivative time integrators for hyperbolic conservation laws*")

METHOD_NAMES = {"ssprk3": "SSP-RK3", "ssprk104": "SSP-RK4", "rk4": "RK4",
                "tdrk3": "TDRK3", "tdrk4": "TDRK4", "tdrk5": "TDRK5"}
