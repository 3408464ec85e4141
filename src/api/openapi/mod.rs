//! The OpenAPI specification, put together from the handlers' annotations.

mod errors;
pub(super) mod parameters;
pub(super) mod schemas;

use saddlepoint_core::compare::Axis;
use saddlepoint_core::explain::{ActionOrder, StateOrder};
use saddlepoint_core::files::Export;
use utoipa::OpenApi as _;
use utoipa::openapi::path::Operation;
use utoipa::openapi::schema::AdditionalProperties;
use utoipa::openapi::security::{HttpAuthScheme, HttpBuilder, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Components, Content, OpenApi, Ref, RefOr, Schema};

use super::http::guard::needs_key;
use super::http::problem::Problem;
use crate::store::Status;

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Saddlepoint",
        description = "Solves two-player zero-sum Markov games, and certifies every answer. Payoffs, values and bounds \
            are the row player's, in the game's own units and sign. Every error is `application/problem+json`.",
    ),
    tags(
        (name = "solve", description = "A game in, a result out."),
        (name = "games", description = "Games are stored once, and solved any number of times."),
        (name = "jobs", description = "A job solves one game with one choice of settings."),
        (name = "evaluation", description = "Exact judgements of policies."),
        (name = "explanation", description = "Why an answer is as it is, and what would change it."),
        (name = "sweeps", description = "Many jobs under one label."),
        (name = "learners", description = "One player that learns from its own observations of a game that we never see."),
        (name = "operations", description = "Probes and metrics."),
    ),
    components(schemas(
        Problem, Status, schemas::File, schemas::GameForm, Export, ActionOrder, StateOrder, Axis, schemas::Opponent, schemas::Initial,
    )),
)]
struct Base;

pub(super) fn base() -> OpenApi {
    Base::openapi()
}

/// Adds what no annotation says, and gives the specification as YAML.
pub(super) fn complete(mut api: OpenApi) -> String {
    api.info.contact = None;
    let components = api.components.get_or_insert_default();
    parameters::add_components(components);
    close_requests(components);
    let bearer =
        HttpBuilder::new().scheme(HttpAuthScheme::Bearer).description(Some("Needed if the server has an --api-key."));
    components.add_security_scheme("api_key", SecurityScheme::Http(bearer.build()));
    for (path, item) in &mut api.paths.paths {
        for (operation, writes) in [(&mut item.get, false), (&mut item.post, true), (&mut item.delete, true)] {
            let Some(operation) = operation else { continue };
            errors::describe(operation, path, writes, components);
            add_file_bodies(operation);
            if needs_key(path) {
                let key = SecurityRequirement::new("api_key", Vec::<String>::new());
                operation.security = Some(vec![key, SecurityRequirement::default()]);
            }
        }
    }
    api.to_yaml().expect("the specification holds nothing that YAML lacks")
}

/// An operation that takes a game or policies as JSON takes them as a file too.
fn add_file_bodies(operation: &mut Operation) {
    let Some(RefOr::T(body)) = &mut operation.request_body else { return };
    let content = |schema| RefOr::T(Content::new(Some(Ref::from_schema_name(schema))));
    if body.content.get("application/json") == Some(&content("GameDefinition")) {
        body.content.insert("application/octet-stream".into(), content("File"));
        body.content.insert("multipart/form-data".into(), content("GameForm"));
    }
    let takes = |schema| body.content.get("application/json") == Some(&content(schema));
    if ["OpponentRequest", "PolicyPair", "SimulationRequest"].into_iter().any(takes) {
        body.content.insert("application/octet-stream".into(), content("File"));
    }
}

/// A request refuses fields that it does not know, which a derived schema says only beside a derived parser.
fn close_requests(components: &mut Components) {
    let is_request = |name: &str| name.ends_with("Request") || ["Batch", "PolicyPair", "SweepJob"].contains(&name);
    for (_, schema) in components.schemas.iter_mut().filter(|(name, _)| is_request(name)) {
        if let RefOr::T(Schema::Object(object)) = schema {
            object.additional_properties = Some(Box::new(AdditionalProperties::FreeForm(false)));
        }
    }
}
