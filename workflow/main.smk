from snakemake.utils import min_version

min_version("9.27")


report: "report/workflow.rst"


include: "rules/common.smk"
include: "rules/pipeline.smk"


for stage in _stages.NAMES:

    include: f"rules/{stage}.smk"


for declared in workflow.rules:
    if declared.name in ("shard", "piece", "figures"):
        declared.priority = urgency()
    elif declared.name in STEPS:
        declared.priority = urgency(declared.name)


onsuccess:
    say_last(closing.after_success(PROJECT.entered, PROJECT.warnings))


onerror:
    say_last(closing.after_failure(PROJECT.entered))
