rule shard:
    """Compute those points or places of one shard that the cache does not have."""
    input:
        needs(),
    output:
        FILES.receipt("{batch}", "{shard}", "{shards}"),
    log:
        FILES.log("{batch}-{shard}-of-{shards}"),
    resources:
        mem_mb=growing(800),
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        job("{wildcards.batch}", "shard", "{wildcards.shard}", "{wildcards.shards}")


rule piece:
    """Gather a stretch of a large table."""
    input:
        piece_needs,
    output:
        FILES.piece("{gathered}", "{shard}", "{shards}"),
    log:
        FILES.log("{gathered}_piece-{shard}-of-{shards}"),
    resources:
        mem_mb=growing(800),
        runtime=growing(30),
    params:
        settings=settings(),
    shell:
        job("{wildcards.gathered}", "piece", "{wildcards.shard}", "{wildcards.shards}")


rule figures:
    """One stage's figures as PNG and PDF, and their data."""
    input:
        needs(),
    output:
        FILES.notes("{drawing}"),
        report(
            directory(FILES.root / GALLERY / "{drawing}"),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="{study}",
            labels={"figure": "{name}"},
        ),
    log:
        FILES.log("{drawing}"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=settings(),
    shell:
        job("{wildcards.drawing}")


rule gallery:
    """All the figures, and none that the study no longer has."""
    input:
        needs("figures"),
    output:
        outputs("figures"),
    log:
        FILES.log("figures"),
    localrule: True
    resources:
        mem_mb=growing(300),
        runtime=growing(5),
    params:
        settings=settings("figures"),
    shell:
        job("figures")


rule folder:
    """A folder as a target. No other rule declares one, since Snakemake would empty it first."""
    input:
        FILES.notes("figures"),
    output:
        update(directory(FILES.root / "{folder,figures|curves}")),
    log:
        FILES.log("folder-{folder}"),
    localrule: True
    shell:
        "mkdir -p {output:q}"


rule manifest:
    """What was run, from what, and what was found."""
    input:
        needs("manifest"),
    output:
        outputs("manifest"),
    log:
        FILES.log("manifest"),
    localrule: True
    resources:
        mem_mb=growing(300),
        runtime=growing(5),
    params:
        settings=settings("manifest"),
    shell:
        job("manifest")


rule report:
    """One page to send to a colleague."""
    input:
        needs("report"),
    output:
        report(
            FILES.root / REPORT,
            caption="../report/page.rst",
            category="{study}",
            labels={"figure": "full report"},
        ),
        FILES.notes("report"),
    log:
        FILES.log("report"),
    localrule: True
    resources:
        mem_mb=growing(300),
        runtime=growing(5),
    params:
        settings=settings("report"),
    shell:
        job("report")
