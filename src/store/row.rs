//! Typed rows. The driver for both databases knows only numbers, text and bytes, so the other column types are here.

use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};
use sqlx::Row;
use sqlx::any::AnyRow;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{Result, StoreError};

/// Declares the struct for a query's row. Each field is the column of its name.
macro_rules! row {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident { $($field:ident: $kind:ty,)* }) => {
        $(#[$meta])*
        $visibility struct $name {
            $(pub $field: $kind,)*
        }

        impl $crate::store::row::FromRow for $name {
            const NAMES: &[&str] = &[$(stringify!($field)),*];

            fn from_row(row: &sqlx::any::AnyRow) -> $crate::store::Result<Self> {
                Ok(Self { $($field: $crate::store::row::Column::get(row, stringify!($field))?,)* })
            }
        }
    };
}
pub(super) use row;

pub(super) trait FromRow: Sized {
    const NAMES: &[&str];

    fn from_row(row: &AnyRow) -> Result<Self>;

    /// For a `SELECT` or a `RETURNING`.
    fn columns() -> String {
        Self::NAMES.join(", ")
    }
}

pub(super) trait Column: Sized {
    fn get(row: &AnyRow, name: &str) -> Result<Self>;
}

/// A moment, in RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, ToSchema)]
#[schema(value_type = String, format = DateTime, example = "2026-01-31T09:30:00.250Z")]
pub(crate) struct Timestamp(i64);

impl Serialize for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let moment = jiff::Timestamp::from_millisecond(self.0).map_err(serde::ser::Error::custom)?;
        serializer.collect_str(&format_args!("{moment:.3}"))
    }
}

/// A value that is stored as JSON. NULL reads as JSON's `null`.
pub(super) struct Json<T>(pub T);

/// An enum's variant, stored as its name.
pub(super) struct Word<T>(pub T);

/// Nothing if it is NULL, or holds a name that only a newer version knows.
pub(super) struct IfKnown<T>(pub Option<T>);

macro_rules! native_columns {
    ($($kind:ty),*) => {$(
        impl Column for $kind {
            fn get(row: &AnyRow, name: &str) -> Result<Self> {
                Ok(row.try_get(name)?)
            }
        }
    )*};
}
native_columns!(i64, String, Option<String>, Vec<u8>, Option<Vec<u8>>);

impl Column for u64 {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        row.try_get::<i64, _>(name)?.try_into().map_err(StoreError::damaged)
    }
}

impl Column for bool {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        Ok(u64::get(row, name)? > 0)
    }
}

impl Column for Uuid {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        row.try_get::<&str, _>(name)?.parse().map_err(StoreError::damaged)
    }
}

impl Column for Timestamp {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        Ok(Self(row.try_get(name)?))
    }
}

impl Column for Option<Timestamp> {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        Ok(row.try_get::<Option<i64>, _>(name)?.map(Timestamp))
    }
}

impl<T: DeserializeOwned> Column for Json<T> {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        Ok(Self(serde_json::from_str(row.try_get::<Option<&str>, _>(name)?.unwrap_or("null"))?))
    }
}

impl<T: DeserializeOwned> Column for Word<T> {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        Ok(Self(serde_json::from_value(row.try_get::<Option<&str>, _>(name)?.into())?))
    }
}

impl<T: Column> Column for IfKnown<T> {
    fn get(row: &AnyRow, name: &str) -> Result<Self> {
        if row.try_get::<Option<&str>, _>(name)?.is_none() {
            return Ok(Self(None));
        }
        match T::get(row, name) {
            Err(StoreError::Newer(_)) => Ok(Self(None)),
            value => value.map(Some).map(Self),
        }
    }
}
