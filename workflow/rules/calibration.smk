rule calibration:
    """Fit parameters to reported cases."""
    input:
        needs("calibration"),
    output:
        outputs("calibration"),
    log:
        FILES.log("calibration"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
    params:
        settings=settings("calibration"),
    shell:
        job("calibration")
