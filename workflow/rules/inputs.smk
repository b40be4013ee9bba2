from vectorsweep._stages.inputs import download

# The services refuse parallel requests.
workflow.register_resource("downloads", 1)


rule fetch:
    """One download, or its copy from the shared cache."""
    output:
        FILES.root / download("{key}"),
        FILES.root / download("{key}", "json"),
    log:
        FILES.log("fetch-{key}"),
    localrule: True
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
        downloads=1,
    shell:
        job("inputs", "jobs.fetch", "{wildcards.key}")


rule inputs:
    """The climate and the population, interpolated."""
    input:
        needs("inputs"),
    output:
        outputs("inputs"),
    log:
        FILES.log("inputs"),
    localrule: True
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        settings=settings("inputs"),
    shell:
        job("inputs")
