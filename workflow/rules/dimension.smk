declared.experiment("dimension", "dimension_focus", uses=["elliptical", "dimension_contraction"])
declared.figure("dimension", "dimension_contraction", uses=["elliptical"], reads=["dimension_focus"])
declared.figure("dimension", "reflection_scaling")
declared.figure("dimension", "dimension_meeting", uses=["elliptical"])
declared.figure("dimension", "jump_concordance", uses=["elliptical"])
declared.figure("dimension", "alternating_ode", uses=["elliptical"])


rule dimension:
    input:
        declared.drawings(SCALE, "dimension"),
