"""Delete a round, or keep only its figures."""

from accounts.models import User
from allocation.models import Placement, Round, Snapshot, Solution
from allocation.models.job import ACTIVE
from allocation.services.changes import changing, locked, record
from allocation.solver import InputError, Message


def _refuse_while_collecting(round: Round) -> None:
    if round.is_collecting:
        raise InputError(Message("Students can still rank in this round. Close ranking first."))


def delete(round: Round) -> None:
    with locked(round) as round:
        _refuse_while_collecting(round)
        round.delete()


def anonymise(round: Round, user: User) -> None:
    """Courses, z-vectors and class sizes stay. A ranking can identify its author, so no student's line does."""
    with changing(round) as round:
        _refuse_while_collecting(round)
        if round.publication is None:
            raise InputError(Message("Only a round with a published result can be anonymised."))
        round.runs.filter(status__in=ACTIVE).delete()
        for run in round.runs.all():
            run.analyses.all().delete()
            # Warnings and failures can name students, and a group can be a single one.
            run.notes = []
            run.summary |= {"warnings": [], "parts": []} if run.summary else {}
            run.save(update_fields=["notes", "summary"])
        Placement.objects.filter(run__round=round).delete()
        Solution.objects.filter(run__round=round).delete()
        Snapshot.objects.filter(round=round).update(data={})
        round.enrolments.all().delete()
        round.uploads.all().delete()
        round.log.all().delete()
        round.is_anonymised = True
        round.save()
        record(round, user, Message("Anonymised the round."))
