HOP = ["svm", "hop"]
declared.figure("hug_hop", "hug_hop_convergence", uses=[*HOP, "hug_hop", "svm_rwm"])
declared.figure("hug_hop", "hug_hmc_integration_time", uses=HOP)
declared.figure("hug_hop", "hug_hmc_tuning", uses=HOP)
declared.figure("hug_hop", "hop_threshold", uses=[*HOP, "hug_hop"])
declared.figure("hug_hop", "hop_coupling", uses=[*HOP, "hug_hop"])
declared.figure("hug_hop", "hug_geometry")


rule hug_hop:
    input:
        declared.drawings(SCALE, "hug_hop"),
