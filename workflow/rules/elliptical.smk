declared.figure("elliptical", "elliptical_asymptotes", uses=["elliptical"])
declared.figure("elliptical", "elliptical_traces", uses=["elliptical"])
declared.figure("elliptical", "elliptical_settling", uses=["elliptical"])
declared.figure("elliptical", "one_step_drift", uses=["elliptical"])


rule elliptical:
    input:
        declared.drawings(SCALE, "elliptical"),
