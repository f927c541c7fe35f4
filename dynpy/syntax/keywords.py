"""The words that open a statement, and the shape of what follows each. Letter case does not matter."""

DECLARATIONS = frozenset({"var", "varexo", "parameters", "model_local_variable"})

BLOCKS = {
    "model": "equation",
    "initval": "assignment",
    "steady_state_model": "assignment",
    "shocks": "shock",
    "estimated_params": "estimated",
    "estimated_params_init": "estimated",
    "estimated_params_bounds": "estimated",
}
"""Each block, with the grammar's start rule for its entries."""

COMMANDS = frozenset(
    """
    predetermined_variables varobs resid steady check stoch_simul calib_smoother estimation
    """.split()
)

UNSUPPORTED_BLOCKS = frozenset(
    """
    conditional_forecast_paths deterministic_trends endval epilogue estimated_params_remove filter_initial_state
    generate_irfs heteroskedastic_shocks histval homotopy_setup init2shocks irf_calibration matched_irfs
    matched_irfs_weights matched_moments model_replace moment_calibration mshocks observation_trends
    occbin_constraints optim_weights osr_params_bounds pac_target_info ramsey_constraints shock_groups
    svar_identification
    """.split()
)

UNSUPPORTED_COMMANDS = frozenset(
    """
    bvar_density bvar_forecast bvar_irf change_type compilation_setup conditional_forecast data discretionary_policy
    dsample dynare_sensitivity dynasave dynatype evaluate_planner_objective extended_path external_function forecast
    histval_file identification initial_condition_decomposition initval_file load_params_and_steady_state
    log_trend_var markov_switching method_of_moments model_comparison model_diagnostics model_info model_options
    model_remove ms_compute_mdd ms_compute_probabilities ms_estimation ms_forecast ms_irf ms_simulation
    ms_variance_decomposition occbin_graph occbin_setup occbin_solver occbin_write_regimes osr osr_params pac_model
    perfect_foresight_setup perfect_foresight_solver perfect_foresight_with_expectation_errors_setup
    perfect_foresight_with_expectation_errors_solver periods planner_objective plot_conditional_forecast
    plot_shock_decomposition posterior_function print_bytecode_dynamic_model print_bytecode_static_model
    prior_function ramsey_model ramsey_policy realtime_shock_decomposition rplot save_params_and_steady_state sbvar
    sensitivity set_time shock_decomposition sigma_e simul smoother2histval squeeze_shock_decomposition svar
    trend_component_model trend_var unit_root_vars var_expectation_model var_model var_remove varexo_det varexobs
    write_latex_dynamic_model write_latex_original_model write_latex_static_model write_latex_steady_state_model
    """.split()
)

ALL = DECLARATIONS | BLOCKS.keys() | COMMANDS | UNSUPPORTED_BLOCKS | UNSUPPORTED_COMMANDS | {"verbatim"}
