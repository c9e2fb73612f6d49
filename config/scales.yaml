# What each scale changes in config.yaml.
full: {}

# Fewer replicates, lower caps and shorter sweeps over the dimension. The counts behind the main findings
# come from a power calculation: see docs/claims.md.
standard:
  spherical_traces: {replicates: 6}
  spherical_focus: {replicates: 300}
  elliptical_traces: {replicates: 2, shard_size: 1}
  elliptical_focus: {replicates: 50}
  elliptical_settling: {replicates: 6, shard_size: 6, dimensions: [500, 2000]}
  one_step_drift: {replicates: 6}
  svm_convergence: {replicates: 24, shard_size: 12}
  svm_baselines: {replicates: 3}
  svm_threshold: {replicates: 5, shard_size: 5, max_iterations: 1.5e6}
  laplace_bias: {replicates: 6, shard_size: 3}
  laplace_focus: {replicates: 2}
  laplace_moments: {replicates: 10}
  hug_hmc_integration_time: {replicates: 3}
  hug_hmc_tuning: {replicates: 4}
  hop_threshold: {replicates: 30, max_iterations: 1e4}
  hop_coupling: {replicates: 30, max_iterations: 1e4}
  binreg_moments: {replicates: 5}
  binreg_diagonal: {replicates: 780, shard_size: 130}
  binreg_full: {replicates: 2100, shard_size: 525}
  binreg_costs: {rounds: 7}
  binreg_ablation: {replicates: 4, shard_size: 2, max_iterations: 3e5}
  binreg_focus: {replicates: 20}
  binreg_batch_means: {replicates: 3}
  binreg_unbiased: {replicates: 6}
  dimension_contraction: {replicates: 13, shard_size: 13, dimensions: [1, 2, 3, 4, 6, 10, 30, 100, 300], large_dimensions: []}
  dimension_focus: {replicates: 8}
  reflection_scaling: {replicates: 12, dimensions: [10, 30, 100, 300, 1000]}
  dimension_meeting: {replicates: 8, shard_size: 8, dimensions: [2, 4, 8, 16, 32, 64, 128, 256]}
  jump_concordance: {replicates: 30, pairs: 35}
  alternating_ode: {replicates: 5, dimensions: [100, 1000]}

# For tests and figure regression: the same rules and code, on whatever is quick. To expose a slip, every
# curve has three points or more, every box three pairs, and every panel of meeting times pairs that meet.
smoke:
  spherical_traces: {replicates: 3, dimension: 110}  # iterations that the thinning does not divide
  spherical_scaling: {grid_step: 0.1}
  optimal_scaling: {grid_step: 0.1}
  elliptical_asymptotes: {grid_step: 0.1}
  elliptical_traces: {replicates: 3, dimension: 110}
  spherical_focus: {replicates: 4}
  elliptical_focus: {replicates: 4}
  elliptical_settling: {replicates: 3, dimensions: [52, 110]}
  one_step_drift: {replicates: 4, pairs: 8, dimension: 200}
  svm_convergence: {replicates: 4, lag: 2e5}  # some pairs meet within one lag, and some do not
  svm_baselines: {replicates: 3, iterations: 3e5, thin: 500}
  svm_threshold:
    replicates: 3
    max_iterations: 5e5
    thresholds: {gcrn: [0.01, 0.1, 0.5], gcrefl: [1e-3, 0.01, 0.1]}
  # Far enough to show the lower bound. Beyond 2e5 iterations, GCRefl magnifies rounding errors a billionfold.
  laplace_bias: {replicates: 3, iterations: 1.5e5, burn_in: 9e4, warm_up: 500}
  laplace_sampler: {integration_time: 0.4, bounces: 12}  # at 0.5 and 10, so does a single chain
  laplace_focus: {replicates: 2}
  laplace_moments: {replicates: 3, iterations: 12000}  # summed in several pieces
  hug_hop_convergence: {replicates: 10, lag: 600}
  # These two stop short of rounding error, where distances depend on the CPU.
  hug_hmc_integration_time:
    {replicates: 3, iterations: 450, step_size: 0.015, integration_times: [0.1, 0.2, 0.25, 0.5]}
  hug_hmc_tuning:
    replicates: 3
    checkpoints: [200, 700]
    steps: [6, 10, 14]
    integration_times: {hug_hop: [0.2, 0.3, 0.35, 0.45], hmc: [0.15, 0.225, 0.25]}
  hop_threshold: {replicates: 6, max_iterations: 2000}
  hop_coupling: {replicates: 6, max_iterations: 2000, thin: 4}  # traces long enough to be cut short
  binreg_steps:
    diagonal: {rwm: [0.045, 0.05, 0.06], mala: [0.06, 0.09, 0.11]}  # one step is in both
    full: {rwm: [0.15, 0.2, 0.3], mala: [0.45, 0.55, 0.65]}
  binreg_pilot: {iterations: 1.2e5}  # long enough to be thinned
  binreg_stationary: {iterations: 1500, burn_in: 500}
  binreg_moments: {replicates: 4, chains: 10}
  binreg_diagonal: {replicates: 24}
  binreg_full: {replicates: 40}
  binreg_costs: {rounds: 3, iterations: 5000}
  binreg_ablation: {replicates: 3, max_iterations: 3e4}
  binreg_focus: {replicates: 3}
  binreg_batch_means: {replicates: 3, lengths: [900, 3000, 1e4]}
  binreg_unbiased: {replicates: 3, pairs: 4}
  # Pairs in dimensions 3 and 4 are chaotic: rounding errors soon decide their paths.
  dimension_contraction: {replicates: 3, shard_size: 3, dimensions: [1, 10, 30, 100, 250], large_dimensions: [400]}
  dimension_focus: {replicates: 2}  # so are stalled pairs; these stall far beyond the distance that counts
  reflection_scaling: {replicates: 6, sweeps: 12, max_sweeps: 30, dimensions: [10, 30, 100, 200]}
  dimension_meeting: {replicates: 8, shard_size: 5, max_sweeps: 1000, dimensions: [2, 8, 24, 64]}
  jump_concordance: {replicates: 6, pairs: 30, dimensions: [2, 10, 100]}
  alternating_ode: {replicates: 4, dimensions: [22, 100]}
