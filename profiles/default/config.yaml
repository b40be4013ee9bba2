# Snakemake reads this by itself. It lets a plain rerun carry on after a run was killed.
rerun-incomplete: true
# vectorsweep locks each study's results in a way that a killed run cannot leave stale.
nolock: true
# Every job takes one core, so there is nothing for a solver to optimise.
scheduler: greedy
