//! Lists every error of an operation. Most follow from its shape; its annotation names the rest, by giving
//! their codes as the description of a status.

use std::collections::BTreeMap;

use utoipa::openapi::example::ExampleBuilder;
use utoipa::openapi::header::HeaderBuilder;
use utoipa::openapi::path::{Operation, ParameterIn};
use utoipa::openapi::{Components, ContentBuilder, ObjectBuilder, Ref, RefOr, Response, ResponseBuilder, Type};

use crate::api::http::guard::needs_key;
use crate::api::http::problem::{Code, MEDIA_TYPE, Problem};

pub(super) fn describe(operation: &mut Operation, path: &str, writes: bool, components: &mut Components) {
    let mut by_status = BTreeMap::<u16, Vec<Code>>::new();
    for &code in
        Code::ALL.iter().filter(|&&code| is_named(operation, code) || is_implied(operation, path, writes, code))
    {
        by_status.entry(code.status()).or_default().push(code);
    }
    for (status, codes) in by_status {
        let name = codes.iter().map(|code| format!("{code:?}")).collect::<Vec<_>>().join("Or");
        operation.responses.responses.insert(status.to_string(), Ref::from_response_name(&name).into());
        components.responses.insert(name, response(status, &codes).into());
    }
}

fn is_named(operation: &Operation, code: Code) -> bool {
    matches!(operation.responses.responses.get(&code.status().to_string()),
        Some(RefOr::T(response)) if response.description.split(' ').any(|name| name == code.name()))
}

fn is_implied(operation: &Operation, path: &str, writes: bool, code: Code) -> bool {
    let has_header = |name: &str| {
        let mut parameters = operation.parameters.iter().flatten();
        parameters.any(
            |given| matches!(given, RefOr::T(given) if given.parameter_in == ParameterIn::Header && given.name == name),
        )
    };
    match code {
        Code::ForeignHost | Code::InvalidInput | Code::Busy | Code::Internal => true,
        Code::Unauthorized => needs_key(path),
        Code::DatabaseUnavailable | Code::StorageFull | Code::TooLarge | Code::JobTooLarge => path.starts_with("/v1"),
        Code::CrossSiteRequest => writes,
        Code::NotFound => path.contains('{'),
        Code::UnreadableBody | Code::RequestTimeout | Code::UnsupportedEncoding => operation.request_body.is_some(),
        Code::DeadlineExceeded => {
            operation.tags.iter().flatten().any(|tag| ["evaluation", "explanation"].contains(&tag.as_str()))
        }
        Code::NewerVersion => ["/v1/jobs/{id}/", "/v1/sweeps/{label}/"].iter().any(|start| path.starts_with(start)),
        Code::IdempotencyKeyReused => has_header("Idempotency-Key"),
        _ => false,
    }
}

fn response(status: u16, codes: &[Code]) -> Response {
    let meanings: Vec<String> = codes.iter().map(|code| format!("`{}`: {}", code.name(), code.meaning())).collect();
    let examples = codes.iter().map(|&code| {
        let problem = match code {
            Code::InvalidInput => {
                Problem::invalid("states[0].transitions[0][1]", "the probabilities sum to 0.9, not 1")
            }
            _ => Problem::new(code, code.meaning()),
        };
        (code.name(), ExampleBuilder::new().value(serde_json::to_value(problem).ok()).build())
    });
    let content = ContentBuilder::new().schema(Some(Ref::from_schema_name("Problem"))).examples_from_iter(examples);
    let response = ResponseBuilder::new().description(meanings.join(" ")).content(MEDIA_TYPE, content.build());
    if !matches!(status, 429 | 503) {
        return response.build();
    }
    let seconds = HeaderBuilder::new().schema(Some(ObjectBuilder::new().schema_type(Type::Integer)));
    response.header("Retry-After", seconds.description(Some("Seconds to wait before trying again.")).build()).build()
}
