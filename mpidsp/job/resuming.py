"""What `auto` chose for a job is kept when the job resumes, as another release may choose anew."""

from ..errors import flag
from ..parallel.team import Team
from .request import Request


def as_saved(request: Request, team: Team) -> Request:
    """With the checkpoint's engine and form of paths in place of `auto`.

    A choice that cannot serve the question is another job's, which resuming will refuse.
    """
    if request.checkpoint is None:
        return request
    from ..checkpoint.folder import Folder

    job = team.on_root(Folder(request.checkpoint).saved_job)
    engine, paths = job.get(flag("engine"), "auto"), job.get(flag("paths"), "auto")
    if request.engine == "auto" and engine in [able.name for able in request.able_engines()]:
        request = request._replace(engine=engine)
    forms = ["full"] if request.question.beyond_trees() else ["full", "compact"]
    if request.paths == "auto" and paths in forms:
        request = request._replace(paths=paths)
    return request
