rule overview:
    """The run at the study's own values."""
    input:
        needs("overview"),
    output:
        outputs("overview"),
    log:
        FILES.log("overview"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=settings("overview"),
    shell:
        job("overview")
