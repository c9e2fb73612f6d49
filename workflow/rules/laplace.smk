SAMPLER = ["svm", "hop", "laplace_sampler"]
declared.experiment("laplace", "laplace_moments", uses=SAMPLER)
declared.experiment("laplace", "laplace_approximation", uses=["svm"])
declared.experiment("laplace", "laplace_focus", uses=[*SAMPLER, "svm_rwm", "laplace_bias"])
declared.figure(
    "laplace",
    "laplace_bias",
    uses=[*SAMPLER, "svm_rwm"],
    reads=["laplace_moments", "laplace_approximation", "laplace_focus"],
)


rule laplace:
    input:
        declared.drawings(SCALE, "laplace"),
