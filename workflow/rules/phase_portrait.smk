rule phase_portrait:
    """Runs from several starts."""
    input:
        needs("phase_portrait"),
    output:
        outputs("phase_portrait"),
    log:
        FILES.log("phase_portrait"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=settings("phase_portrait"),
    shell:
        job("phase_portrait")
