declared.experiment("spherical", "spherical_focus", uses=["spherical_traces"])
declared.figure("spherical", "spherical_traces", reads=["spherical_focus"])
declared.figure("spherical", "spherical_scaling")
declared.figure("spherical", "optimal_scaling")


rule spherical:
    input:
        declared.drawings(SCALE, "spherical"),
