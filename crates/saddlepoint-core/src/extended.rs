//! Numbers that may be infinite, which JSON can only hold as text.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A number, or the text `Infinity` or `-Infinity`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number(pub f64);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            f64::INFINITY => serializer.serialize_str("Infinity"),
            f64::NEG_INFINITY => serializer.serialize_str("-Infinity"),
            number => serializer.serialize_f64(number),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        enum Spelled {
            Infinity,
            #[serde(rename = "-Infinity")]
            MinusInfinity,
            #[serde(untagged)]
            Finite(f64),
        }
        Ok(Self(match Spelled::deserialize(deserializer)? {
            Spelled::Infinity => f64::INFINITY,
            Spelled::MinusInfinity => f64::NEG_INFINITY,
            Spelled::Finite(number) => number,
        }))
    }
}

#[cfg(feature = "openapi")]
impl utoipa::PartialSchema for Number {
    fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
        use utoipa::openapi::schema::{ObjectBuilder, OneOfBuilder, Type};
        OneOfBuilder::new()
            .description(Some("A number. Without a discount it may be infinite, and is then a string."))
            .item(ObjectBuilder::new().schema_type(Type::Number))
            .item(ObjectBuilder::new().schema_type(Type::String).enum_values(Some(["Infinity", "-Infinity"])))
            .into()
    }
}

#[cfg(feature = "openapi")]
impl utoipa::ToSchema for Number {
    fn name() -> std::borrow::Cow<'static, str> {
        "ExtendedNumber".into()
    }
}

/// With [`deserialize`], this serves `#[serde(with)]`.
pub(crate) fn serialize<S: Serializer>(number: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    Number(*number).serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Number::deserialize(deserializer).map(|Number(number)| number)
}
