rule incidence:
    """Simulated incidence beside the reported one."""
    input:
        needs("incidence"),
    output:
        outputs("incidence"),
    log:
        FILES.log("incidence"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=settings("incidence"),
    shell:
        job("incidence")
