//! The schemas and query parameters that follow from the core's tables of settings and of reading parameters.

use saddlepoint_core::files::ColumnRole;
use saddlepoint_core::parameters::{Domain, Parameter, READING, Range, SETTINGS, word_of, words_of};
use serde_json::{Map, Value, json};
use utoipa::openapi::path::{self, ParameterBuilder, ParameterIn};
use utoipa::openapi::{Components, RefOr, Required, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};

/// The schema of the words that `initial` takes in place of an object.
const INITIAL_RULE: &str = "InitialRule";

/// The settings that fit in a query.
pub struct SettingParameters;

impl IntoParams for SettingParameters {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<path::Parameter> {
        let scalars = SETTINGS.iter().filter(|setting| setting.is_scalar());
        let initial = in_query(
            "initial",
            "The first policies. Random ones are drawn from `seed`.".into(),
            reference(INITIAL_RULE),
        );
        scalars
            .map(|setting| in_query(setting.name, description(setting), schema_of(setting)))
            .chain([initial])
            .collect()
    }
}

/// How to read a game.
pub struct ReadingParameters;

impl IntoParams for ReadingParameters {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<path::Parameter> {
        let plain = READING.iter().map(|reading| in_query(reading.name, description(reading), schema_of(reading)));
        let columns = words_of::<ColumnRole>().iter().map(|role| {
            let help = format!("The heading, or the number from 1, of the column of a long table that holds `{role}`.");
            in_query(&format!("column.{role}"), help, json!({"type": "string"}))
        });
        plain.chain(columns).collect()
    }
}

/// The settings in a request's body.
pub struct Settings;

impl ToSchema for Settings {}

impl PartialSchema for Settings {
    fn schema() -> RefOr<Schema> {
        let properties: Map<_, _> =
            SETTINGS.iter().map(|setting| property(setting, nullable(schema_of(setting)))).collect();
        parse(json!({
            "type": "object",
            "description": "How to solve. A setting that the method does not use is refused.",
            "properties": properties,
            "additionalProperties": false,
        }))
    }
}

/// A method, for a request that lists them.
pub struct MethodName;

impl ToSchema for MethodName {
    fn name() -> std::borrow::Cow<'static, str> {
        "Method".into()
    }
}

impl PartialSchema for MethodName {
    fn schema() -> RefOr<Schema> {
        parse(json!({"type": "string", "enum": words_of::<saddlepoint_core::Method>()}))
    }
}

/// The schema of one setting, for a request that takes it by itself.
pub fn optional_setting(name: &str) -> RefOr<Schema> {
    let setting = Parameter::setting(name).expect("the name is a setting's");
    parse(nullable(schema_of(setting)))
}

/// Adds the types that the tables name, and the settings as a job shows them.
pub(super) fn add_components(components: &mut Components) {
    let mut add = |name: String, schema: Value| _ = components.schemas.entry(name).or_insert(parse(schema));
    for parameter in SETTINGS.iter().chain(READING) {
        match parameter.domain {
            Domain::Word { type_name, words } => add(type_name.into(), json!({"type": "string", "enum": words()})),
            Domain::NumberOrWord(range, words) => {
                let name = type_name(parameter.name);
                let rule = type_name(parameter.name.split('_').next().unwrap_or_default()) + "Rule";
                add(name, json!({"oneOf": [reference(&rule), number(range)]}));
                add(rule, json!({"type": "string", "enum": words}));
            }
            _ => {}
        }
    }
    add(INITIAL_RULE.into(), json!({"type": "string", "enum": ["uniform", "random"]}));
    components.schemas.insert("SettingsEcho".into(), parse(echo()));
}

fn echo() -> Value {
    let shown = |setting: &Parameter| match setting.domain {
        Domain::Object { type_name } => reference(&format!("{type_name}Echo")),
        Domain::NumberOrWord(..) => reference("NumberOrWord"),
        _ => schema_of(setting),
    };
    // The game and the method fill these two in.
    let is_always_set = |setting: &Parameter| {
        let has_default = !setting.default_value().is_null() || ["tolerance", "max_iterations"].contains(&setting.name);
        setting.methods.is_empty() && has_default
    };
    let schema = |setting| if is_always_set(setting) { shown(setting) } else { nullable(shown(setting)) };
    let properties: Map<_, _> = SETTINGS.iter().map(|setting| property(setting, schema(setting))).collect();
    let required: Vec<_> =
        SETTINGS.iter().filter(|setting| is_always_set(setting)).map(|setting| setting.name).collect();
    json!({
        "type": "object",
        "description": "A job's settings, with every default filled in. Those that the method does not use are left out.",
        "required": required,
        "properties": properties,
    })
}

fn schema_of(parameter: &Parameter) -> Value {
    match parameter.domain {
        Domain::Boolean => json!({"type": "boolean"}),
        // A count fits a signed integer, but a seed may take all 64 bits.
        Domain::Integer { least: 0 } => json!({"type": "integer", "minimum": 0}),
        Domain::Integer { least } => json!({"type": "integer", "format": "int64", "minimum": least}),
        Domain::Number(range) => number(range),
        Domain::NumberOrWord(..) => reference(&type_name(parameter.name)),
        Domain::Word { type_name, .. } | Domain::Object { type_name } => reference(type_name),
        Domain::Text { longest } => json!({"type": "string", "maxLength": longest}),
        _ => json!({"type": "string"}),
    }
}

fn number(range: Range) -> Value {
    let mut schema = json!({"type": "number", "format": "double"});
    schema[if range.has_least { "minimum" } else { "exclusiveMinimum" }] = range.least.into();
    if let Some(most) = range.most {
        schema["maximum"] = most.into();
    }
    schema
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

fn nullable(mut schema: Value) -> Value {
    if schema["type"].is_null() {
        return json!({"oneOf": [{"type": "null"}, schema]});
    }
    schema["type"] = json!([schema["type"], "null"]);
    schema
}

fn property(setting: &Parameter, mut schema: Value) -> (String, Value) {
    if let Some(choices) = schema.get_mut("oneOf").and_then(Value::as_array_mut).filter(|_| setting.name == "initial") {
        choices.push(reference(INITIAL_RULE));
    }
    schema["description"] = description(setting).into();
    (setting.name.to_owned(), schema)
}

fn description(parameter: &Parameter) -> String {
    let mut description = parameter.help.to_owned();
    if !parameter.methods.is_empty() {
        let methods: Vec<String> = parameter.methods.iter().map(|method| format!("`{}`", word_of(method))).collect();
        description += &format!(" Only for {}.", methods.join(", "));
    }
    match parameter.default_text() {
        default if default.is_empty() => description,
        default => format!("{description} Default: {default}."),
    }
}

/// `step_size` as `StepSize`.
fn type_name(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

fn in_query(name: &str, description: String, schema: Value) -> path::Parameter {
    let parameter = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Query).required(Required::False);
    parameter.description(Some(description)).schema(Some(parse(schema))).build()
}

fn parse(schema: Value) -> RefOr<Schema> {
    serde_json::from_value(schema).expect("the schemas above are valid")
}
