"""Runs a job through the client that openapi-python-client generates: run_job.py URL KEY INSTANCE."""

import sys
from io import BytesIO
from pathlib import Path

from arcroute_client import AuthenticatedClient, models
from arcroute_client.api.instances import evaluate_plan, upload_instance
from arcroute_client.api.jobs import get_job, list_jobs, submit_job
from arcroute_client.api.results import get_solution, get_trace
from arcroute_client.types import File

url, key, path = sys.argv[1:]
client = AuthenticatedClient(url, token=key, httpx_args={"trust_env": False})

form = models.UploadForm(file=File(BytesIO(Path(path).read_bytes()), file_name="town.json"))
instance = upload_instance.sync(client=client, body=form)
assert isinstance(instance, models.InstanceRecord), instance

spec = models.JobSpec(instance_id=instance.id, max_iterations=200, seed=7)
job = submit_job.sync(client=client, body=spec, prefer="wait=120")
assert isinstance(job, models.Job), job
assert job.status == models.Status.SUCCEEDED, job
assert job.spec.seed == 7, job
assert isinstance(job.best, models.Figures), job
assert get_job.sync(job.id, client=client) == job

page = list_jobs.sync(client=client, instance_id=instance.id)
assert isinstance(page, models.PageJob), page
assert [item.id for item in page.items] == [job.id], page

trace = get_trace.sync(job.id, client=client)
assert isinstance(trace, models.Trace), trace
assert trace.points[-1].best_cost == job.best.cost, trace

plan = get_solution.sync(job.id, client=client)
assert isinstance(plan, models.Plan), plan

verdict = evaluate_plan.sync(instance.id, client=client, body=models.PlanToCheck.from_dict(plan.to_dict()))
assert isinstance(verdict, models.Evaluation), verdict
assert verdict.feasible, verdict
assert verdict.cost == job.best.cost, verdict

print(f"The Python client got a plan of cost {plan.cost}")
