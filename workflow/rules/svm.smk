WALK = ["svm", "svm_rwm"]
declared.experiment("svm", "svm_baselines", uses=WALK)
declared.figure("svm", "svm_convergence", uses=WALK, reads=["svm_baselines"])
declared.figure("svm", "svm_threshold", uses=WALK)


rule svm:
    input:
        declared.drawings(SCALE, "svm"),
