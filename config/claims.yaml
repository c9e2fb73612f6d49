# What Papp and Sherlock (arXiv:2211.12585) state, as data. docs/claims.md gives the rule and every key.

# Our readings of the original's words. Every row that is not a printed number or bound uses one of these.
bands:
  lower: [-.inf, 1]  # of a ratio: "sharper", "quicker", "the best"
  higher: [1, .inf]
  positive: [0, .inf]
  close: [0.9, 1.1]  # "as predicted", "identically"
  nearly_as_good: [0.9, .inf]
  negligible: [-0.1, 0.1]  # of a gap as a share of its scale, a share of failures, or a slope in log d
  similar: [0.66666667, 1.5]  # "insensitive", "sharp"
  not_much_worse: [-.inf, 1.5]  # "sensible", "among the best"
  most: [0.5, .inf]
  few: [-.inf, 0.5]
  two_orders: [100, 1000]
  out_of_reach: [221, .inf]  # a squared distance, in h^2, at which a meeting has chance below 1e-13

# The abstract lists each of these that a run falls short of.
published_counts:
  svm_convergence: {replicates: 100}
  svm_threshold: {replicates: 100, max_iterations: 2.0e+7}
  laplace_bias: {replicates: 100}
  laplace_moments: {replicates: 50}
  hug_hop_convergence: {replicates: 100, max_iterations: 1.0e+5}
  hug_hmc_integration_time: {replicates: 5}
  hug_hmc_tuning: {replicates: 20}
  hop_threshold: {replicates: 100, max_iterations: 5.0e+4}
  binreg_moments: {replicates: 1120, chains: 100}
  binreg_diagonal: {replicates: 112000, max_iterations: 2.0e+6}
  binreg_full: {replicates: 11200, max_iterations: 2.0e+6}
  binreg_ablation: {replicates: 50, max_iterations: 1.0e+7}
  dimension_contraction: {largest_dimension: 10000}

# A claim is "not applicable" if a summary behind it was made with other values of these settings.
published_settings:
  spherical_traces:
    dimension: 1000
    sweeps: 10
    step_sizes: [2.38, 1.4142135623730951]
    starts: [[1, 1, 0], [1, 1, 0.9], [1.5, 0.5, 0], [0.4, 0.01, -0.5]]
  spherical_focus: {start: [1, 1, 0.9], step_size: 2.38}
  elliptical_focus: {step_size: 1.4142135623730951}
  optimal_scaling: {max_step_size: 5}
  elliptical: {correlation: 0.5, degrees_of_freedom: 3, variances: [1, 24]}
  elliptical_traces:
    dimension: 2000
    sweeps: {ar1: 20, chi_square: 40, alternating: 80}
    step_sizes: [2.38, 1.4142135623730951]
  svm: {observations: null, simulate: null, beta: 0.65, phi: 0.98, sigma: 0.15}
  svm_rwm: {step_size: 2.38, thresholds: {gcrn: 0.1, gcrefl: 0.001}}
  svm_convergence: {lag: 1500000}
  svm_baselines: {iterations: 2000000}
  svm_threshold:
    thresholds: {gcrn: [0.0001, 0.001, 0.01, 0.1, 0.5, 1], gcrefl: [0.0001, 0.001, 0.01, 0.1, 0.5]}
  laplace_bias: {iterations: 1000000, burn_in: 350000}
  laplace_moments: {iterations: 50000}
  laplace_sampler: {integration_time: 0.5, bounces: 10}
  hop: {scale: 20, ratio: 1}
  hug_hop: {integration_time: 0.35, bounces: 10, threshold: 1.0e-5}
  hug_hop_convergence: {lag: 2500, hmc: {integration_time: 0.225, steps: 10, rwm_probability: 0.05}}
  hug_hmc_integration_time:
    iterations: 1000
    step_size: 0.001
    integration_times: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
  hug_hmc_tuning:
    checkpoints: [1000, 2000]
    steps: [10, 20, 30]
    integration_times: {hug_hop: [0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5], hmc: [0.15, 0.175, 0.2, 0.225, 0.25]}
  hop_threshold: {thresholds: [1.0e-9, 1.0e-7, 1.0e-5, 0.0001, 0.001, 0.005]}
  binreg: {data: null, prior_scale: 5}
  binreg_steps:
    diagonal: {rwm: [0.045, 0.05, 0.06, 0.07, 0.08, 0.09], mala: [0.07, 0.08, 0.09, 0.1, 0.11, 0.12]}
    full: {rwm: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35], mala: [0.45, 0.55, 0.65, 0.75, 0.8]}
  binreg_pilot: {iterations: 500000, burn_in: 10000, step_size: 0.27}
  binreg_stationary: {iterations: 5000, burn_in: 1000, step_size: 0.65}
  binreg_diagonal: {threshold: 10}
  binreg_full: {threshold: 1}
  binreg_ablation:
    thresholds:
      diagonal: {mala_crn: [10, 100, .inf], rwm_gcrn: [10, 100, .inf], rwm_gcrefl: [0.1, 1, 10, 100]}
      full: {mala_crn: [1, 10, .inf], rwm_gcrn: [1, 10, .inf], rwm_gcrefl: [0.01, 0.1, 1, 10, .inf]}
  dimension_contraction: {step_size: 2.38, sweeps: 100}
  reflection_scaling: {step_size: 2.38, sweeps: 100}

claims:
  Spherical Gaussian:
    esjd_optimal_step:
      {claim: The step that maximises the ESJD, statement: 3.2 optimal scaling, evidence: formula, printed: "2.38"}
    esjd_optimal_acceptance:
      {claim: Its acceptance rate, statement: 3.2 optimal scaling, evidence: formula, printed: "0.234"}
    mode_step: {claim: The best step at the mode, statement: 4.2.3 two steps, evidence: formula, printed: "√2"}
    efficiency_stationary_step:
      claim: Least efficiency of the step 2.38 in the transient phase
      statement: 4.2.3 two steps
      evidence: formula
      at_least: 0.45
    efficiency_mode_step:
      {claim: Least efficiency of the step that is best at the mode, statement: 4.2.3 two steps, evidence: formula, at_least: 0.86}
    transient_step:
      claim: The largest best step for convergence, over that for mixing
      statement: 4.2.3 smaller steps
      evidence: formula
      words: smaller
      band: lower
    transient_acceptance:
      {claim: Median acceptance rate at the best transient step, statement: 4.2.3 acceptance, evidence: formula, about: "0.35"}
    gcrn_stationary_step:
      {claim: GCRN's best step when both chains are stationary, statement: 4.2.3 GCRN's step, evidence: formula, about: "2.38"}
    gcrn_step_close:
      claim: Share of states at which the step 2.38 is within 10% of GCRN's best rate
      statement: 4.2.3 GCRN's step
      evidence: formula
      words: much of the range
      band: most
    gcrn_step_insensitive:
      claim: Median slowing of GCRN when its step is off by a factor of 1.5
      statement: 4.2.3 insensitivity
      evidence: formula
      words: insensitive
      band: not_much_worse
      explanation: >-
        It misses by little, and our reading is a hard one: the original speaks of steps near the best, and we
        are half as large again. We keep the reading because it was fixed first.
    gcrn_efficiency:
      claim: GCRN's rate over the optimal coupling's (median over the grid)
      statement: B.1 efficiency
      evidence: formula
      quantity: gcrn_efficiency.median
      words: loses very little
      band: nearly_as_good
    spherical_ode:
      claim: Chains follow their ODE limits (mean gap over the curve's peak)
      statement: 4.2.1 ODE
      quantity: spherical.gap.*
      words: consistently predicts
      band: negligible
      main: spherical_focus
      explanation: >-
        This is reflection from the start with cosine 0.9, whose curve never exceeds 0.2. At d = 1,000 reflection keeps a
        squared distance of order ten, which the limit neglects and which is not small beside so low a curve. From
        independent stationary starts its gap is {spherical.gap.1_1_0_2.38.reflection}. The theorem is not in doubt.
    spherical_gcrn_best:
      claim: GCRN's mean distance over CRN's or reflection's
      statement: 4.2.1 GCRN is best
      quantity: spherical.gcrn_over_baseline.*
      words: outperforms
      band: lower
    spherical_gcrn_optimal:
      claim: GCRN's mean distance over the optimal coupling's
      statement: 4.2.1 GCRN is near optimal
      quantity: spherical.gcrn_over_optimal.*
      words: very closely
      band: close
      explanation: >-
        This is the start near the mode with unequal norms. The two ODEs differ there too, as the original's own
        map of GCRN's efficiency implies. From independent stationary starts the ratio is {spherical.gcrn_over_optimal.1_1_0_2.38}.
    drift_spherical:
      claim: Single steps follow the drift (gap over GCRN's fastest drift)
      statement: 4.2 drift
      quantity: [drift.gap.*.spherical.*, drift.gap.*.unequal.*]
      words: Proposition 2
      band: negligible
    fixed_point_spherical:
      claim: CRN's drift vanishes at its predicted fixed point
      statement: 4.2.2 fixed points
      quantity: drift.fixed_point.spherical.*
      words: Proposition 4
      band: negligible
    unstable_spherical:
      claim: CRN pushes close chains apart (change per step)
      statement: 4.2.2 fixed points
      quantity: drift.closest.spherical.*
      words: unstable
      band: positive

  Elliptical Gaussian:
    eccentricity_ar1:
      {claim: Eccentricity of the AR(1) target, statement: 5.3 eccentricities, evidence: formula, printed: "5/3"}
    eccentricity_chi_square:
      {claim: Eccentricity of the chi-square target, statement: 5.3 eccentricities, evidence: formula, printed: "3/1"}
    eccentricity_alternating:
      claim: Eccentricity of the alternating target
      statement: 5.3 eccentricities
      evidence: formula
      printed: "25/4"
      explanation: >-
        Variances 1 and 24 have mean 25/2 and mean reciprocal 25/48, whose product is 625/96.
        The printed value would follow if the second precision, 1/24, were left out.
    reflection_beats_crn:
      claim: Reflection's predicted level over CRN's (largest ratio)
      statement: 5.2.2 CRN is worse
      evidence: formula
      quantity: reflection_over_crn_asymptote
      words: uniformly worse
      band: lower
    reflection_rises:
      claim: Reflection's level over that at the next eccentricity (largest ratio)
      statement: 5.2.2 eccentricity
      evidence: formula
      words: Proposition 6
      band: lower
    drift_elliptical:
      claim: Single steps follow the drift, alternating variances
      statement: 5.2.1 drift
      quantity: drift.gap.*.alternating.*
      words: Proposition 5
      band: negligible
    fixed_point_elliptical:
      claim: CRN's and reflection's drifts vanish at their predicted fixed points
      statement: 5.2.2 fixed points
      quantity: drift.fixed_point.alternating.*
      words: Proposition 6
      band: negligible
    unstable_elliptical:
      claim: Both push close chains apart (change per step)
      statement: 5.2.2 fixed points
      quantity: drift.closest.alternating.*
      words: unstable
      band: positive
    elliptical_asymptotes:
      claim: Where CRN and reflection end on eccentric targets, over the predicted level
      statement: 5.3 long-time behaviour
      quantity: elliptical.level.*
      words: as predicted
      band: close
      main: elliptical_focus
      explanation: >-
        This is reflection on the AR(1) target at the smaller step, where the original's run ends before the pair
        has settled. In a longer run the ratio is {settling.2000}, so the prediction is right and the run too short.
    elliptical_gcrn_contracts:
      claim: GCRN's final distance over reflection's, on eccentric targets
      statement: 5.3 long-time behaviour
      quantity: elliptical.gcrn_over_reflection.*
      words: performing well
      band: lower
    elliptical_gcrn_optimal:
      claim: GCRN's mean distance over the optimal coupling's
      statement: 5.3 GCRN is optimal
      quantity: elliptical.gcrn_over_optimal.*
      words: identically
      band: close

  Volatility model:
    svm_rwm_acceptance: {claim: Acceptance rate of the random walk, statement: 7.1 acceptance, printed: "0.23", rate: true}
    svm_crn_asymptote:
      claim: CRN's squared distance over the predicted one
      statement: 7.1 predicted levels
      quantity: svm.crn.settled
      over: svm.crn.predicted
      words: accurately predicted
      band: close
    svm_reflection_asymptote:
      claim: Reflection's squared distance over the predicted one
      statement: 7.1 predicted levels
      quantity: svm.reflection.settled
      over: svm.reflection.predicted
      words: accurately predicted
      band: close
    svm_reflection_never_meets:
      claim: Reflection's closest approach on the volatility model (squared distance in steps)
      statement: 7.1 reflection cannot meet
      quantity: svm.reflection.closest
      words: effectively null
      band: out_of_reach
      main: svm_baselines
    svm_w2_sharper:
      claim: GCRN's Wasserstein bound over GCRefl's, after burn-in
      statement: 7.1 sharper bounds
      quantity: svm.late_w2_ratio
      words: sharper
      band: lower
    svm_tv_sharper:
      claim: GCRefl's total variation bound over GCRN's (mean meeting time)
      statement: 7.1 sharper bounds
      quantity: svm.meeting_ratio
      words: sharper
      band: lower
      main: svm_convergence
    coalescence_probability:
      claim: Chance that the proposals coincide at squared distance 0.0001
      statement: C.3.1 chances
      evidence: formula
      quantity: coalescence.0.0001
      printed: "0.81"
      explanation: >-
        None of the three printed chances follows from the original's formula at the stated thresholds. They are
        close to what it gives without the factor 1/2 and one place down the grid, at 0.00001, 0.0001 and 0.001:
        {coalescence_unhalved.1e-05}, {coalescence_unhalved.0.0001} and {coalescence_unhalved.0.001}.
    coalescence_probability_second:
      {claim: The same at 0.001, statement: C.3.1 chances, evidence: formula, quantity: coalescence.0.001, printed: "0.45"}
    coalescence_probability_third:
      {claim: The same at 0.01, statement: C.3.1 chances, evidence: formula, quantity: coalescence.0.01, printed: "0.02"}
    coalescence_probability_fourth:
      {claim: The same at 0.1, statement: C.3.1 chances, evidence: formula, quantity: coalescence.0.1, at_most: 1.0e-13}
    svm_gcrn_threshold:
      claim: GCRN's meeting time at the threshold 0.1, over that at the best other
      statement: C.3.1 GCRN's threshold
      quantity: svm_threshold.gcrn.chosen
      over: svm_threshold.gcrn.best_other
      words: performs best
      band: lower
    svm_gcrefl_threshold:
      claim: GCRefl's meeting time at the threshold 0.001, over that at the best other
      statement: C.3.1 GCRefl's threshold
      quantity: svm_threshold.gcrefl.chosen
      over: svm_threshold.gcrefl.best_other
      words: sensible
      band: not_much_worse
    svm_gcrefl_prefers_small:
      claim: GCRefl's meeting time at the threshold 0.001, over that at 0.1
      statement: C.3.1 thresholds compared
      quantity: svm_threshold.gcrefl.0.001
      over: svm_threshold.gcrefl.0.1
      experiment: svm_threshold
      words: prefers a smaller
      band: lower
    svm_gcrefl_bears_small:
      claim: GCRefl's loss at the threshold 0.0001, over GCRN's
      statement: C.3.1 thresholds compared
      quantity: svm_threshold.gcrefl.0.0001
      over: svm_threshold.gcrefl.chosen
      against: [svm_threshold.gcrn.0.0001, svm_threshold.gcrn.chosen]
      words: less sensitive
      band: lower
    svm_gcrefl_fears_large:
      claim: GCRefl's loss at the threshold 0.5, over GCRN's
      statement: C.3.1 thresholds compared
      quantity: svm_threshold.gcrefl.0.5
      over: svm_threshold.gcrefl.chosen
      against: [svm_threshold.gcrn.0.5, svm_threshold.gcrn.chosen]
      words: much more sensitive
      band: higher
    svm_gcrn_small_threshold:
      claim: GCRN's loss at a tenth of its threshold
      statement: 7.1 small thresholds
      quantity: svm_threshold.gcrn.0.01
      over: svm_threshold.gcrn.chosen
      words: insensitive
      band: similar
    svm_gcrefl_small_threshold:
      claim: GCRefl's loss at a tenth of its threshold
      statement: 7.1 small thresholds
      quantity: svm_threshold.gcrefl.0.0001
      over: svm_threshold.gcrefl.chosen
      words: insensitive
      band: similar

  Laplace bias:
    laplace_gcrn_bound:
      claim: GCRN's bound on the Laplace approximation's bias, over any other coupling's
      statement: 7.2 best bound
      quantity: laplace.gcrn_over.*
      words: most informative
      band: lower
      main: laplace_bias
    laplace_gelbrich_bound:
      claim: Gelbrich's lower bound over GCRN's upper one
      statement: 7.2 best bound
      quantity: laplace.gelbrich
      over: laplace.gcrn
      words: lower bound
      band: lower
    laplace_sharp:
      claim: The upper bound over the lower
      statement: 7.2 best bound
      quantity: laplace.gcrn
      over: laplace.gelbrich
      words: remarkably sharp
      band: not_much_worse
    laplace_relative_error: {claim: Bound on the relative error of the mean, statement: 7.2 relative error, at_most: 0.1}
    laplace_tv_bound:
      claim: Bound on the Laplace approximation's total variation distance
      statement: 7.2 total variation
      printed: "0.964"
      error: 0.003
      rate: true
      experiment: laplace_focus

  Hug and Hop:
    hop_acceptance: {claim: Acceptance rate of Hop, statement: C.3.2 tuning, printed: "0.40", rate: true}
    hug_acceptance_long:
      {claim: Acceptance rate of Hug at integration time 0.5, statement: C.3.2 tuning, printed: "0.79", rate: true}
    hug_acceptance:
      {claim: Acceptance rate of Hug at integration time 0.35, statement: C.3.3 acceptance, printed: "0.90", rate: true}
    hmc_acceptance:
      claim: Acceptance rate of HMC at integration time 0.225
      statement: C.3.3 acceptance
      printed: "0.78"
      rate: true
      explanation: >-
        The printed rate is what HMC has at Hug's integration time, 0.35, where we measure {hmc_longer_acceptance}.
    hug_accepts_more:
      claim: Hug's acceptance rate when tuned to contract, over that when tuned to mix
      statement: 7.3 higher acceptance
      quantity: hug_acceptance
      over: hug_acceptance_long
      words: higher
      band: higher
    hmc_accepts_more:
      claim: HMC's acceptance rate over 0.651, the optimum for mixing
      statement: 7.3 higher acceptance
      quantity: hmc_acceptance
      over: 0.651
      words: higher
      band: higher
    hug_hop_meets_before_hmc:
      claim: Hug and Hop's meeting time over HMC's
      statement: 7.3 Hug and Hop is quicker
      quantity: svm.hug_hop.meeting_time
      over: svm.hmc.meeting_time
      words: quicker
      band: lower
      main: hug_hop_convergence
    hug_hop_hundredfold:
      claim: The random walk's meeting time (GCRefl) over Hug and Hop's
      statement: 7.3 two orders
      quantity: svm.gcrefl.meeting_time
      over: svm.hug_hop.meeting_time
      words: two orders of magnitude
      band: two_orders
      main: svm_convergence
    hmc_hundredfold:
      claim: The random walk's meeting time (GCRefl) over HMC's
      statement: 7.3 two orders
      quantity: svm.gcrefl.meeting_time
      over: svm.hmc.meeting_time
      words: two orders of magnitude
      band: two_orders
    hmc_contracts:
      claim: HMC's late rate at integration times up to 0.2 (decades per 1,000 iterations)
      statement: C.3.3 phase transition
      quantity: [rate.hmc.0.1, rate.hmc.0.15, rate.hmc.0.2]
      words: contractive
      band: positive
    hmc_stops_contracting:
      claim: HMC's late rate at integration time 0.25, over that at 0.2
      statement: C.3.3 phase transition
      quantity: rate.hmc.0.25
      over: rate.hmc.0.2
      words: sharp phase transition
      band: negligible
    hug_keeps_contracting:
      claim: Hug and Hop's late rate at every integration time
      statement: C.3.3 Hug is robust
      quantity: rate.hug_hop.*
      words: more robust
      band: positive
    hug_gains_from_time:
      claim: Hug and Hop's late rate at integration time 0.35, over that at 0.2
      statement: C.3.3 Hug is robust
      quantity: rate.hug_hop.0.35
      over: rate.hug_hop.0.2
      words: benefits from longer
      band: higher
    hug_tuning:
      claim: Hug's best contraction per gradient on the grid, over that at (0.35, 10)
      statement: C.3.3 chosen settings
      quantity: tuning.hug_hop.best
      over: tuning.hug_hop.0.35.10
      words: among the more efficient
      band: not_much_worse
    hmc_tuning:
      claim: HMC's best contraction per gradient on the grid, over that at (0.225, 10)
      statement: C.3.3 chosen settings
      quantity: tuning.hmc.best
      over: tuning.hmc.0.225.10
      words: among the more efficient
      band: not_much_worse
    hop_threshold:
      claim: The meeting time at Hop's threshold 0.00001, over that at the best other
      statement: C.3.3 Hop's threshold
      quantity: hop_threshold.chosen
      over: hop_threshold.best_other
      words: sensible
      band: not_much_worse
    hop_small_threshold:
      claim: Hop's loss at thresholds below the chosen one
      statement: C.3.3 Hop's threshold
      quantity: [hop_threshold.1e-09, hop_threshold.1e-07]
      over: hop_threshold.chosen
      words: insensitive
      band: similar
    hop_crn_worse:
      claim: The meeting time with CRN for Hop, over that with GCRN
      statement: C.3.3 CRN for Hop
      quantity: hop.crn.meeting_time
      over: hop.gcrn.meeting_time
      words: significantly larger
      band: higher

  Logistic regression:
    binreg_eigenvalue_share:
      claim: The largest eigenvalue's share, only if the printed “covariance” is a misprint for the precision
      statement: 7.4 eigenvalue
      about: "0.3"
    binreg_mixing_ratio_diagonal:
      {claim: "The random walk's cost over MALA's: mixing, diagonal preconditioner", statement: 7.4 diagonal ratios, printed: "2"}
    binreg_meeting_ratio_diagonal:
      claim: "The random walk's cost over MALA's: meeting, diagonal preconditioner"
      statement: 7.4 diagonal ratios
      printed: "4"
    binreg_mixing_ratio_full:
      claim: "The random walk's cost over MALA's: mixing, full preconditioner"
      statement: 7.4 full ratios
      printed: "7"
      experiment: binreg_full
    binreg_meeting_ratio_full:
      claim: "The random walk's cost over MALA's: meeting, full preconditioner"
      statement: 7.4 full ratios
      printed: "13"
      main: binreg_full
    ablation_diagonal_gcrn:
      claim: GCRefl's typical meeting time over GCRN's, diagonal preconditioner
      statement: 7.4 only GCRefl is practical
      quantity: ablation.diagonal.rwm_gcrefl
      over: ablation.diagonal.rwm_gcrn
      words: only practical coupling
      band: lower
    ablation_diagonal_reflection:
      claim: GCRefl's typical meeting time over reflection's, on Sonar with a diagonal preconditioner
      statement: 7.4 only GCRefl is practical
      quantity: ablation.diagonal.rwm_gcrefl
      over: ablation.diagonal.rwm_reflection
      words: only practical coupling
      band: lower
      main: binreg_ablation
    ablation_full_gcrn:
      claim: GCRefl's over GCRN's, full preconditioner
      statement: C.4.1 GCRefl is best
      quantity: ablation.full.rwm_gcrefl
      over: ablation.full.rwm_gcrn
      words: outperformed
      band: lower
    ablation_full_reflection:
      claim: GCRefl's over reflection's, full preconditioner
      statement: C.4.1 GCRefl is best
      quantity: ablation.full.rwm_gcrefl
      over: ablation.full.rwm_reflection
      words: outperformed
      band: lower
    ablation_full_large_steps:
      claim: GCRefl's meeting time relative to reflection's, at the largest step over the smallest, full preconditioner
      statement: C.4.1 GCRefl is best
      quantity: ablation.full.rwm_gcrefl.large_step
      over: ablation.full.rwm_reflection.large_step
      against: [ablation.full.rwm_gcrefl.small_step, ablation.full.rwm_reflection.small_step]
      words: particularly for larger
      band: lower
      experiment: binreg_focus
    ablation_full_reflection_costed:
      claim: GCRefl's meeting time over reflection's, with its gradients paid for
      statement: 7.4 worth the gradients
      quantity: ablation.full.rwm_gcrefl.costed
      over: ablation.full.rwm_reflection
      words: outperform
      band: lower
      experiment: binreg_focus
    ablation_diagonal_threshold:
      claim: GCRefl's at the chosen threshold over that at the best, diagonal preconditioner
      statement: 7.4 thresholds
      quantity: ablation.diagonal.rwm_gcrefl.10
      over: ablation.diagonal.rwm_gcrefl
      words: we select
      band: not_much_worse
    ablation_full_threshold:
      claim: GCRefl's at the chosen threshold over that at the best, full preconditioner
      statement: 7.4 thresholds
      quantity: ablation.full.rwm_gcrefl.1
      over: ablation.full.rwm_gcrefl
      words: we select
      band: not_much_worse
    ablation_diagonal_mala:
      claim: "MALA: reflection alone over two-scale CRN, diagonal preconditioner"
      statement: C.4.1 MALA
      quantity: ablation.diagonal.mala_reflection
      over: ablation.diagonal.mala_crn
      experiment: binreg_focus
      words: the best
      band: lower
    ablation_full_mala:
      claim: "MALA: reflection alone over two-scale CRN, full preconditioner"
      statement: C.4.1 MALA
      quantity: ablation.full.mala_reflection
      over: ablation.full.mala_crn
      words: the best
      band: lower
    binreg_trade_off:
      claim: How much the best-mixing step slows meeting, diagonal over full preconditioner
      statement: 7.4 trade-off
      quantity: trade_off.diagonal
      over: trade_off.full
      words: mitigates
      band: higher
    batch_means_underestimate:
      claim: Batch means over EPAVE (random walk, diagonal preconditioner, longest chain)
      statement: C.4.2 batch means
      quantity: batch_means_share.diagonal.rwm
      words: underestimation
      band: lower
    estimator_unbiased:
      claim: Share of the start's error that the estimator H keeps
      statement: A unbiased
      quantity: unbiased.bias.*
      words: unbiased
      band: negligible

  Growing dimension:
    gcrn_rounding_spherical:
      claim: Share of GCRN pairs that stop short of rounding error, spherical, from dimension 4
      statement: 4.2.2 numerical precision
      quantity: gcrn_short_of_rounding.spherical
      words: always able
      band: negligible
    gcrn_rounding_ar1:
      claim: Share of GCRN pairs that stop short of rounding error, AR(1), from dimension 10
      statement: 5.2.2 numerical precision
      quantity: gcrn_short_of_rounding.ar1
      words: consistently able
      band: negligible
    gcrn_rounding_chi_square:
      claim: Share of GCRN pairs that stop short of rounding error, chi-square variances, from dimension 10
      statement: 5.2.2 numerical precision
      quantity: gcrn_short_of_rounding.chi_square
      words: consistently able
      band: negligible
      experiment: dimension_focus
      explanation: >-
        We draw fresh variances for every pair, and some draws include a tiny one. Where one direction holds over 30% of
        the precision's trace, the share is {gcrn_stalls.stiff}; elsewhere it is {gcrn_stalls.even}. The original does not
        say how many draws it tried, and a few could easily miss such a target.
    gcrn_rounding_alternating:
      claim: Share of GCRN pairs that stop short of rounding error on the most eccentric target, from dimension 10
      statement: 5.2.2 numerical precision
      quantity: gcrn_short_of_rounding.alternating
      words: consistently able
      band: negligible
      main: dimension_contraction
    gcrn_within_step_spherical:
      claim: Share of GCRN pairs that end beyond ten squared steps, spherical
      statement: 4.2.2 order of the step
      quantity: gcrn_beyond_step.spherical
      words: in all dimensions
      band: negligible
    gcrn_within_step_elliptical:
      claim: Share of GCRN pairs that end beyond ten squared steps, eccentric targets
      statement: 5.2.2 order of the step
      quantity: [gcrn_beyond_step.ar1, gcrn_beyond_step.chi_square, gcrn_beyond_step.alternating]
      words: in all dimensions
      band: negligible
      experiment: dimension_focus
    reflection_order_one:
      claim: Slope of reflection's log squared distance in log d, spherical
      statement: 4.2.2 reflection's order
      quantity: reflection.slope
      words: O(1)
      band: negligible
      explanation: >-
        It grows, and the slope is {reflection.upper_slope} over the larger dimensions. A likely cause is that the chains' norms
        differ, so that one moves alone with a chance of order one over root d; that would give a slope that tends to 1/2.
    reflection_meets_at_100:
      claim: Share of reflection's pairs that meet within 100 d iterations, at d = 100
      statement: 4.2.2 reflection meets
      quantity: reflection.met.100
      words: reasonable chance
      band: most
    reflection_fails_at_1000:
      claim: Share of reflection's pairs that meet at d = 1,000, in 100 d iterations (our reading)
      statement: 4.2.2 reflection meets
      quantity: reflection.met.1000
      words: would be unlikely
      band: few
      explanation: >-
        The original's remark is hedged, rests on plots of the distance and names no run length, so this tests our
        reading of it. The typical distance is indeed far too large for a meeting. But reflection makes it wander,
        and a pair needs to come within reach only once: on average after {reflection.sweeps.100} d iterations
        at d = 100, and {reflection.sweeps.1000} d at d = 1,000.
    gcrefl_scales:
      claim: GCRefl's meeting time over reflection's, alternating variances, largest dimension
      statement: 6.3 GCRefl scales
      words: coalesce the chains quickly
      band: lower
    concordance_spherical:
      claim: GCRN's limiting jump concordance over its upper bound, spherical target
      statement: 4.1 optimality
      quantity: concordance_share.spherical.gcrn
      words: attained
      band: close
    concordance_elliptical:
      claim: GCRN's limiting jump concordance over its upper bound, alternating variances
      statement: 5.1 optimality
      quantity: concordance_share.alternating.gcrn
      words: attained
      band: close
    concordance_product:
      claim: GCRN's limiting jump concordance over its upper bound, on a target that is not Gaussian
      statement: 6.2 optimality
      quantity: concordance_share.logistic.gcrn
      words: attained
      band: close
      main: jump_concordance
    alternating_ode:
      claim: The gap from the alternating target's ODE, largest dimension over smallest
      statement: 5.2.1 ODE
      quantity: alternating.gap_largest
      over: alternating.gap_smallest
      words: has an ODE limit
      band: lower

# What the original says that has no row, by its section, with the reason.
unchecked:
  - ["1, 2", Earlier work on couplings and their bounds, Cited results. We use the bounds as they stand]
  - ["3.1", Meeting takes exponentially long without contraction, An expectation. Our caps can show only that it is long]
  - ["3.3", Correlation of the noises along the gradients (Proposition 1), A theorem. The library's tests check it by simulation]
  - ["4.2", Bounded fluctuations (Proposition 3), "A step in the proof of the ODE limit, which has a row"]
  - ["4.2.2", Properties of the joint acceptance rate; stability for GCRN and for reflection on a sphere,
     Theorems. The rows on rounding error and on reflection's order test their consequences]
  - ["4.2.3", The heat map for negative cosines resembles the lower half, A visual remark with no measure]
  - ["5.2", Autoregressions meet the spectral assumption; the drift at orders -1 and 0,
     Theorems. Single steps test order 1 only]
  - ["6.1, 6.2", Lone acceptances or stiff directions are what stop contraction,
     Explanations. We measure the effects and do not isolate the causes]
  - ["7.3", Coupled Hug and Hop needs no extra gradients; the chosen settings cost the same as HMC's,
     True by construction]
  - ["7.4", Both kernels use similar steps with the diagonal preconditioner, The original's grids fix this]
  - ["7.4, 8", MALA leads further for many short chains; what other kernels would need, Expectations and further work]
  - ["C.1", The closed form of the joint acceptance rate, We integrate it by another route; tests compare the ODE solutions with the authors']
  - ["C.3.1", GCRefl's meeting times at the threshold 1 are very large, The original omits that run and so do we]
  - ["C.3.2", The lower bound's error is small, No size is given. We report its error and remove its bias]
  - ["C.3.3", Hug's paths on a sphere; why CRN is worse for Hop, An illustration and an explanation]
  - ["C.4.1", A threshold in units of the step is less sensitive, The original gives no grid for the alternative]
  - ["C.4.2", A MALA iteration costs two of the random walk, A fact about the authors' code and hardware. We report ours]
