"""What a run's results are worth, whichever solver gave them."""

from radiomat.jobs.record import RunRecord


def assess(record: RunRecord) -> RunRecord:
    """Add to the solver's own concerns those of the set-up and of the model."""
    outside = [record.excursion.describe()] if record.excursion else []
    return record.changed(concerns=tuple(dict.fromkeys([*record.setup_concerns, *record.concerns, *outside])))
