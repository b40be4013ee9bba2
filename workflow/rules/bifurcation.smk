rule equilibria:
    """Gather the equilibria and their stability."""
    input:
        needs("equilibria"),
    output:
        outputs("equilibria"),
    log:
        FILES.log("equilibria"),
    resources:
        mem_mb=growing(600),
        runtime=minutes("equilibria"),
    params:
        settings=settings("equilibria"),
    shell:
        job("equilibria")


rule threshold_points:
    """The distinct rows of a table of points, without the threshold's column."""
    input:
        needs("threshold_points"),
    output:
        outputs("threshold_points"),
    log:
        FILES.log("threshold_points"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    params:
        settings=settings("threshold_points"),
    shell:
        job("threshold_points")


rule thresholds:
    """Gather the thresholds."""
    input:
        needs("thresholds"),
    output:
        outputs("thresholds"),
    log:
        FILES.log("thresholds"),
    resources:
        mem_mb=growing(600),
        runtime=minutes("thresholds"),
    params:
        settings=settings("thresholds"),
    shell:
        job("thresholds")


rule curves:
    """Dense curves through the study's own values, for the diagrams."""
    input:
        needs("curves"),
    output:
        outputs("curves"),
    log:
        FILES.log("curves"),
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
    params:
        settings=settings("curves"),
    shell:
        job("curves")


rule branches:
    """Every branch of equilibria and orbits, and their special points."""
    input:
        needs("branches"),
    output:
        outputs("branches"),
    log:
        FILES.log("branches"),
    resources:
        mem_mb=growing(600),
        runtime=growing(60),
    params:
        settings=settings("branches"),
    shell:
        job("branches")
