declared.figure("elliptical", "elliptical_asymptotes", uses=["elliptical"])
declared.experiment("elliptical", "elliptical_focus", uses=["elliptical", "elliptical_traces"])
declared.figure("elliptical", "elliptical_traces", uses=["elliptical"], reads=["elliptical_focus"])
declared.figure("elliptical", "elliptical_settling", uses=["elliptical"])
declared.figure("elliptical", "one_step_drift", uses=["elliptical"])


rule elliptical:
    input:
        declared.drawings(SCALE, "elliptical"),
