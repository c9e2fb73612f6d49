STEPS, PILOT, MOMENTS = ["binreg_steps"], ["binreg_pilot"], ["binreg_pilot", "binreg_moments"]
declared.experiment("binreg", "binreg_pilot", uses=["binreg"])
declared.experiment("binreg", "binreg_moments", uses=["binreg_stationary"], reads=PILOT)
declared.experiment("binreg", "binreg_diagonal", uses=STEPS, reads=MOMENTS)
declared.experiment("binreg", "binreg_full", uses=STEPS, reads=MOMENTS)
declared.experiment("binreg", "binreg_costs", uses=STEPS, reads=PILOT, timed=True)
declared.experiment("binreg", "binreg_ablation", uses=STEPS, reads=PILOT)
declared.experiment("binreg", "binreg_focus", uses=[*STEPS, "binreg_ablation"], reads=PILOT)
declared.experiment("binreg", "binreg_batch_means", uses=STEPS, reads=MOMENTS)
declared.experiment("binreg", "binreg_unbiased", uses=STEPS, reads=MOMENTS)

MAIN = ["binreg_diagonal", "binreg_full"]
declared.figure("binreg", "binreg_iterations", reads=[*MAIN, "binreg_moments"])
declared.figure("binreg", "binreg_wall_time", reads=[*MAIN, "binreg_costs"])
declared.figure("binreg", "binreg_ablation", reads=["binreg_focus"])
declared.figure("binreg", "binreg_batch_means", reads=MAIN)
declared.figure("binreg", "binreg_unbiased", reads=["binreg_full"])


rule binreg:
    input:
        declared.drawings(SCALE, "binreg"),
