# The settings of the full scale. scales.yaml lowers some of them, and README.md says how to change them.
# A count marked "power" is above the original's, so as to decide a claim: docs/claims.md has the calculation.
scale: standard
seed: 1

# ---- Spherical Gaussian targets. Steps are scaled: h = step / sqrt(dimension).
spherical_traces:
  replicates: 100  # the original has one, which is the one drawn
  shard_size: 50
  dimension: 1000
  sweeps: 10  # iterations per dimension
  step_sizes: [2.38, 1.4142135623730951]
  starts: [[1, 1, 0], [1, 1, 0.9], [1.5, 0.5, 0], [0.4, 0.01, -0.5]]  # (x0, y0, rho0)
spherical_focus: {replicates: 400, shard_size: 400, start: [1, 1, 0.9], step_size: 2.38}  # the case that decides
spherical_scaling: {grid_step: 0.01, max_step_size: 4}
optimal_scaling: {grid_step: 0.01, max_step_size: 5}

# ---- Elliptical Gaussian targets. Steps are natural: h = step / sqrt(trace of the precision).
elliptical: {correlation: 0.5, degrees_of_freedom: 3, variances: [1, 24]}
elliptical_asymptotes: {grid_step: 0.01, max_step_size: 5, eccentricities: [1, 1.2, 2, 10]}
elliptical_traces:
  replicates: 30  # likewise
  shard_size: 5
  dimension: 2000
  sweeps: {ar1: 20, chi_square: 40, alternating: 80}
  step_sizes: [2.38, 1.4142135623730951]
elliptical_focus: {replicates: 60, shard_size: 60, step_size: 1.4142135623730951}  # the case that decides
elliptical_settling: {replicates: 12, shard_size: 4, dimensions: [500, 2000, 8000], step_size: 1.4142135623730951, sweeps: 80}
one_step_drift:
  replicates: 60
  shard_size: 30
  pairs: 100  # fresh states per replicate
  steps: 10  # from each, too few to move it
  dimension: 1000
  step_size: 2.38
  cosines: [0, 0.3, 0.6, 0.9]
  unequal_norms: [1.5, 0.5]  # (x0, y0)

# ---- The stochastic volatility model
svm:
  observations: null  # a file of returns; null is the paper's series
  column: null  # its column, by name or by position from 0
  simulate: null  # or the length of a fresh series from the model
  beta: 0.65
  phi: 0.98
  sigma: 0.15
svm_rwm: {step_size: 2.38, thresholds: {gcrn: 0.1, gcrefl: 0.001}}  # a natural step, as above
svm_convergence: {replicates: 100, shard_size: 50, lag: 1.5e6, max_iterations: 2e7, thin: 1000}
svm_baselines: {replicates: 320, shard_size: 40, iterations: 2e6, thin: 1000}  # power
svm_threshold:
  replicates: 500  # power
  shard_size: 50
  max_iterations: 2e7
  thresholds:
    gcrn: [1e-4, 1e-3, 1e-2, 0.1, 0.5, 1]
    gcrefl: [1e-4, 1e-3, 1e-2, 0.1, 0.5]

# ---- Bias of its Laplace approximation
laplace_bias: {replicates: 100, shard_size: 20, iterations: 1e6, burn_in: 3.5e5, thin: 100, warm_up: 2000}
laplace_focus: {replicates: 2000, shard_size: 125}  # power; for total variation alone
laplace_moments: {replicates: 50, shard_size: 50, iterations: 5e4}
laplace_sampler: {integration_time: 0.5, bounces: 10}  # Hug, for posterior draws

# ---- Hug and Hop against HMC, on the same model
hop: {scale: 20, ratio: 1}
hug_hop: {integration_time: 0.35, bounces: 10, threshold: 1e-5}
hug_hop_convergence:
  replicates: 100
  shard_size: 100
  lag: 2500
  max_iterations: 1e5
  hmc: {integration_time: 0.225, steps: 10, rwm_probability: 0.05}
hug_hmc_integration_time:
  replicates: 5
  shard_size: 5
  iterations: 1000
  step_size: 1e-3
  integration_times: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
hug_hmc_tuning:
  replicates: 20
  shard_size: 20
  checkpoints: [1000, 2000]
  steps: [10, 20, 30]
  integration_times:
    hug_hop: [0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
    hmc: [0.15, 0.175, 0.2, 0.225, 0.25]
hop_threshold:
  replicates: 3500  # power
  shard_size: 1700
  max_iterations: 5e4
  thresholds: [1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 5e-3]
hop_coupling: {replicates: 100, shard_size: 100, max_iterations: 5e4, thin: 10}

# ---- Logistic regression. Steps are h itself.
binreg:
  data: null  # a file of covariates and a two-class response; null is Sonar
  response: null  # its response column, by name or by position from 0
  prior_scale: 5
binreg_steps:
  diagonal:
    rwm: [0.045, 0.05, 0.06, 0.07, 0.08, 0.09]
    mala: [0.07, 0.08, 0.09, 0.1, 0.11, 0.12]
  full:
    rwm: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35]
    mala: [0.45, 0.55, 0.65, 0.75, 0.8]
binreg_pilot: {iterations: 5e5, burn_in: 1e4, step_size: 0.27}
binreg_stationary: {iterations: 5000, burn_in: 1000, step_size: 0.65}  # one MALA run to stationarity
binreg_moments: {replicates: 1120, shard_size: 80, chains: 100}  # runs per replicate
# GCRefl's thresholds are multiples of h^2 with the diagonal preconditioner, and absolute with the full one.
binreg_diagonal: {replicates: 112000, shard_size: 700, max_iterations: 2e6, threshold: 10}
binreg_full: {replicates: 11200, shard_size: 2800, max_iterations: 2e6, threshold: 1}
binreg_costs: {rounds: 15, iterations: 2e4}
binreg_ablation:
  replicates: 50
  shard_size: 2
  max_iterations: 1e7
  thresholds:
    diagonal: {mala_crn: [10, 100, .inf], rwm_gcrn: [10, 100, .inf], rwm_gcrefl: [0.1, 1, 10, 100]}
    full: {mala_crn: [1, 10, .inf], rwm_gcrn: [1, 10, .inf], rwm_gcrefl: [0.01, 0.1, 1, 10, .inf]}
binreg_focus: {replicates: 1400, shard_size: 700}  # power; for the ablation's close contests
binreg_batch_means: {replicates: 20, shard_size: 20, lengths: [2500, 1e4, 4e4, 1.6e5]}
binreg_unbiased:  # the estimator H_{k:m}, with the full preconditioner
  replicates: 50
  shard_size: 25
  pairs: 20  # per replicate
  max_iterations: 2e6
  lags: {rwm: 2000, mala: 150}  # three times the mean meeting time or so
  windows: [0.01, 0.03, 0.1, 2, 5, 10]  # m over the lag; k is the lag for those above 1, and otherwise 0

# ---- Scaling with the dimension: what the original states without showing. These counts are our own.
dimension_contraction:
  replicates: 12
  shard_size: 3
  step_size: 2.38
  sweeps: 100  # reflection's run; GCRN gets up to 20 such runs to reach rounding error
  dimensions: [1, 2, 3, 4, 6, 10, 30, 100, 300, 1000]
  large_dimensions: [3000, 10000]
  large_replicates: 1
dimension_focus: {replicates: 900, shard_size: 100}  # power; GCRN with chi-square variances
reflection_scaling:
  replicates: 40
  shard_size: 20
  step_size: 2.38
  sweeps: 100  # of the run that measures the distance; a meeting within as many counts as likely
  max_sweeps: 2000
  dimensions: [10, 30, 100, 300, 1000, 3000]
dimension_meeting:
  replicates: 20
  shard_size: 10
  step_size: 2.38
  max_sweeps: 2000
  dimensions: [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024]
jump_concordance: {replicates: 40, shard_size: 40, pairs: 250, step_size: 2.38, dimensions: [2, 10, 100, 1000]}
alternating_ode: {replicates: 16, shard_size: 16, step_size: 2.38, sweeps: 60, dimensions: [100, 2000]}
