rule points:
    """A table of points, in a form that shards can read their part of."""
    input:
        needs("points"),
    output:
        outputs("points"),
    log:
        FILES.log("points"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    params:
        settings=settings("points"),
    shell:
        job("points")


rule sweep:
    """Gather the outcomes."""
    input:
        needs("sweep"),
    output:
        outputs("sweep"),
    log:
        FILES.log("sweep"),
    resources:
        mem_mb=growing(600),
        runtime=minutes("sweep"),
    params:
        settings=settings("sweep"),
    shell:
        job("sweep")
