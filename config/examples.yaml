# Every example that needs no network: snakemake --cores 2 --configfile config/examples.yaml
studies:
  - config/studies/sir.yaml
  - config/studies/ross.yaml
  - config/studies/parham_michael.yaml
  - config/studies/parham_michael_instant.yaml
  - config/studies/dengue_seir_sei.yaml
  - config/studies/dengue_sir_seasonal.yaml
  - config/studies/mosquito_linear.yaml
  - config/studies/mosquito_logistic.yaml
  - config/studies/mosquito_control.yaml
  - config/studies/manaus_control.yaml
  - config/studies/vivax.yaml
  - config/studies/vivax_calibration.yaml
  - config/studies/own_model.yaml
  - config/studies/backward.yaml
  - config/studies/manaus_chance.yaml
