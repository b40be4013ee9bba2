rule control:
    """The least control."""
    input:
        needs("control"),
    output:
        outputs("control"),
    log:
        FILES.log("control"),
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
    params:
        settings=settings("control"),
    shell:
        job("control")
