declared.figure("elliptical", "elliptical_asymptotes", uses=["elliptical"])
declared.figure("elliptical", "elliptical_traces", uses=["elliptical"])


rule elliptical:
    input:
        declared.drawings(SCALE, "elliptical"),
