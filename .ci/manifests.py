"""Validates deploy/, then shows that each validator refuses a broken copy."""

import json
import sys
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import jsonschema
import kubernetes_validate
import pydantic
import yaml
from cloudcoil.models.keda import v1alpha1 as keda

DEPLOY = Path(__file__).parent.parent / "deploy"
# The oldest that has `preStop.sleep` switched on, and the newest whose schema we have.
KUBERNETES_VERSIONS = ("1.30", kubernetes_validate.utils.latest_version())
COMPOSE_SCHEMA = files("check_jsonschema") / "builtin_schemas/vendor/compose-spec.json"

# A file, a text in it, and a slip that must not pass.
SLIPS = [
    ("compose.yaml", "stop_grace_period", "stop_grace_time"),
    ("compose.yaml", "service_healthy", "healthy"),
    ("kubernetes/api.yaml", "readinessProbe", "readyProbe"),
    ("kubernetes/api.yaml", "policy/v1", "policy/v2"),
    ("kubernetes/worker.yaml", "containerPort: 8080", "containerPort: http"),
    ("kubernetes/autoscaling.yaml", "maxReplicaCount", "maxReplicas"),
    ("kubernetes/autoscaling.yaml", 'targetQueryValue: "1"', "targetQueryValue: 1"),
    ("kubernetes/autoscaling.yaml", "name: saddlepoint-database\n      metadata", "name: other\n      metadata"),
    ("kubernetes/worker.yaml", "key: database-url", "key: database"),
    ("kubernetes/worker.yaml", "name: saddlepoint-worker", "name: worker"),
]

Document = dict[str, Any]


def validate(document: Document) -> None:
    if "apiVersion" not in document:
        jsonschema.validate(document, json.loads(COMPOSE_SCHEMA.read_text()))
    elif document["apiVersion"] == "keda.sh/v1alpha1":
        # These models are generated from KEDA's custom resource definitions.
        getattr(keda, document["kind"]).model_validate(document, extra="forbid", by_name=False)
    else:
        for version in KUBERNETES_VERSIONS:
            kubernetes_validate.validate(document, version, strict=True)


def references(node: object) -> Iterator[tuple[str, ...]]:
    """The resources, and keys of secrets, that a document names. No schema checks that they exist."""
    kinds = {"configMapRef": "ConfigMap", "scaleTargetRef": "Deployment", "authenticationRef": "TriggerAuthentication"}
    if isinstance(node, list):
        for item in node:
            yield from references(item)
    elif isinstance(node, dict):
        if {"name", "key"} <= node.keys():
            yield ("Secret", node["name"], node["key"])
        for field, value in node.items():
            yield from [(kinds[field], value["name"])] if field in kinds else references(value)


def faults(texts: dict[str, str], names: list[str]) -> Iterator[str]:
    """The schema faults of the named files, and the dangling references of all."""
    documents = [(name, document) for name, text in texts.items() for document in yaml.safe_load_all(text)]
    defined: set[tuple[str, ...]] = set()
    for name, document in documents:
        try:
            if name in names:
                validate(document)
        except (jsonschema.ValidationError, kubernetes_validate.SchemaNotFoundError) as error:
            yield f"{name}: {error.message}"
        except pydantic.ValidationError as error:
            yield from (f"{name}: {fault['loc']}: {fault['msg']}" for fault in error.errors())
        if "kind" in document:
            resource = (document["kind"], document["metadata"]["name"])
            defined |= {resource, *((*resource, key) for key in document.get("stringData", ()))}
    for name, document in documents:
        yield from (f"{name}: there is no {'/'.join(to)}" for to in references(document) if to not in defined)


def main() -> None:
    texts = {path.relative_to(DEPLOY).as_posix(): path.read_text() for path in sorted(DEPLOY.rglob("*.yaml"))}
    if found := list(faults(texts, list(texts))):
        sys.exit("\n".join(found))
    print(f"Valid: {', '.join(texts)}")
    for name, right, wrong in SLIPS:
        fault = next(faults(texts | {name: texts[name].replace(right, wrong)}, [name]), None)
        if fault is None:
            sys.exit(f"{name} passed with {wrong!r} in place of {right!r}")
        print(f"Refused, as it should be: {fault}")


if __name__ == "__main__":
    main()
