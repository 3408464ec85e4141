//! JSON bodies that are declared once, for their parser and for the specification.
//!
//! They are read from the text with no tree in between, since a policy may be hundreds of megabytes long. Every fault
//! is reported, each at its path.

use saddlepoint_core::Faults;
use saddlepoint_core::json::{Document, Fields, Node};
use uuid::Uuid;

/// Declares a JSON object. The arguments after its name are those of its `read`, and each field names the function
/// that reads it. A field that is an `Option` may be left out, or null.
macro_rules! request {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident($($argument:ident: $argument_kind:ty),*) {
        $($(#[$field_meta:meta])* $field:ident: $kind:ty = $read:expr,)*
    }) => {
        #[derive(utoipa::ToSchema)]
        $(#[$meta])*
        $visibility struct $name {
            $($(#[$field_meta])* pub $field: $kind,)*
        }

        impl $name {
            pub fn read(
                node: saddlepoint_core::json::Node,
                $($argument: $argument_kind,)*
                faults: &mut saddlepoint_core::Faults,
            ) -> Option<Self> {
                use $crate::api::http::request::Field;
                let fields = node.fields(&[$(stringify!($field)),*], faults)?;
                $(let $field = <$kind>::read_field(&fields, stringify!($field), faults, $read);)*
                Some(Self { $($field: $field?,)* })
            }
        }
    };
}
pub(crate) use request;

/// A field whose value is a `T`: required if it is a `T` itself, and optional if it is an `Option<T>`.
pub trait Field<T>: Sized {
    fn read_field(
        fields: &Fields,
        name: &str,
        faults: &mut Faults,
        read: impl FnOnce(Node, &mut Faults) -> Option<T>,
    ) -> Option<Self>;
}

impl<T> Field<T> for T {
    fn read_field(
        fields: &Fields,
        name: &str,
        faults: &mut Faults,
        read: impl FnOnce(Node, &mut Faults) -> Option<T>,
    ) -> Option<Self> {
        read(fields.require(name, faults)?, faults)
    }
}

impl<T> Field<T> for Option<T> {
    fn read_field(
        fields: &Fields,
        name: &str,
        faults: &mut Faults,
        read: impl FnOnce(Node, &mut Faults) -> Option<T>,
    ) -> Option<Self> {
        Some(fields.get(name).and_then(|node| read(node, faults)))
    }
}

/// Reads a whole body, and frees its text.
pub fn read_body<T>(document: Document, read: impl FnOnce(Node, &mut Faults) -> Option<T>) -> Result<T, Faults> {
    let mut faults = Faults::default();
    let request = read(document.root(), &mut faults);
    faults.or_some(request)
}

pub fn read_id(node: Node, faults: &mut Faults) -> Option<Uuid> {
    node.or_expected(node.as_text().and_then(|text| text.parse().ok()), "an id (a UUID)", faults)
}
