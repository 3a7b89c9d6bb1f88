"""The specification against the daemon: every route, every field, and no reply outside it."""

import json
import re
import subprocess
import sys

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate
from service.harness import ROOT, training_quake

SPECIFICATION = json.loads((ROOT / "api/routes/openapi.json").read_text())
OPERATIONS = {
    (method.upper(), path): operation
    for path, operations in SPECIFICATION["paths"].items()
    for method, operation in operations.items()
}
# The router rewrites these to a run's own routes, so no table has them.
REWRITTEN = {("GET", "/v1/events/{event}/best"), ("GET", "/v1/events/{event}/best/{product}")}


def resolve(node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return SPECIFICATION["components"][kind][name]


def check(value, schema):
    Draft202012Validator(schema | {"components": SPECIFICATION["components"]}).validate(value)


def parts_of(schema):
    schema = resolve(schema)
    return [schema, *(part for inner in schema.get("allOf", []) for part in parts_of(inner))]


def undocumented(value, schema, path=""):
    """The paths of the fields that an object has and its schema does not mention."""
    parts = parts_of(schema)
    known = {name: inner for part in parts for name, inner in part.get("properties", {}).items()}
    if isinstance(value, list) and "items" in parts[0]:
        for item in value:
            yield from undocumented(item, parts[0]["items"], path)
    elif isinstance(value, dict) and known:
        for name, inner in value.items():
            if name in known:
                yield from undocumented(inner, known[name], f"{path}.{name}")
            else:
                yield f"{path}.{name}"


def test_it_is_valid_and_is_what_the_daemon_serves(beach):
    validate(SPECIFICATION)
    assert beach.json("/openapi.json") == SPECIFICATION


def test_it_has_exactly_the_routes_of_the_router():
    source = "".join(path.read_text() for path in (ROOT / "api/routes").glob("*.c"))
    routes = set(re.findall(r'\{"([A-Z]+)",\s*"(/[^"]*)"', source))
    assert routes | REWRITTEN == set(OPERATIONS)


def test_its_examples_fit_their_schemas():
    holders = [
        holder
        for operation in OPERATIONS.values()
        for holder in (operation.get("requestBody", {}), *operation["responses"].values())
    ]
    examples = [
        (example, media["schema"])
        for holder in holders
        for media in resolve(holder).get("content", {}).values()
        for example in [resolve(e)["value"] for e in media.get("examples", {}).values()]
        + ([media["example"]] if "example" in media else [])
        if "schema" in media
    ]
    assert len(examples) > len(OPERATIONS)
    for example, schema in examples:
        check(example, schema)


@pytest.fixture
def example_daemon(start_daemon):
    """A daemon that holds what the parameters' examples name."""
    daemon = start_daemon("training")
    daemon.forecast(training_quake(id="training", duration_s=600))
    assert daemon.post("/v1/events/training/decisions", json={"action": "issue"}).ok
    message = OPERATIONS["POST", "/v1/messages"]["requestBody"]["content"]["text/plain"]["example"]
    assert daemon.post("/v1/messages", data=message).ok
    return daemon


def test_each_example_request_is_answered_as_documented_to_the_last_field(example_daemon):
    for (method, path), operation in OPERATIONS.items():
        if method != "GET" or path == "/v1/stream":
            continue
        given = [p for p in map(resolve, operation.get("parameters", [])) if "example" in p]
        values = {p["name"]: p["example"] for p in given}
        query = {p["name"]: p["example"] for p in given if p["in"] == "query"}
        reply = example_daemon.get(path.format(**values), params=query)
        assert reply.status_code == 200, (path, reply.text)
        [(kind, media)] = operation["responses"]["200"]["content"].items()
        assert kind in ("*/*", reply.headers["Content-Type"].split(";")[0]), path
        if kind.endswith("json"):
            check(reply.json(), media["schema"])
            assert set(undocumented(reply.json(), media["schema"])) == set(), path


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_reply_outside_it(example_daemon, tmp_path):
    example_daemon.config.write_text(
        "[limits]\nwrites_per_minute = 100000\nreads_per_minute = 100000\n"
    )
    example_daemon.restart()
    checks = "not_a_server_error,status_code_conformance,content_type_conformance"
    checks += ",response_schema_conformance"
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{example_daemon.url}/openapi.json"),
        *("--url", example_daemon.url, "--checks", checks, "--exclude-path", "/v1/stream"),
        *("--phases", "examples,fuzzing", "--max-examples", "10", "--generation-deterministic"),
        *("--max-redirects", "0", "--request-timeout", "100", "--suppress-health-check", "all"),
    ]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"Tested: {len(OPERATIONS) - 2}" in result.stdout  # all but the stream and the document
