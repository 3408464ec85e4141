//! Lists that come a page at a time.

use axum::Json;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::query::{expected, parameters};
use super::reply::json;
use super::{App, Reply};
use crate::store::{StoreError, Window};

pub const DEFAULT_LIMIT: usize = 50;
/// A generous estimate of the memory that a game, a job or a learner takes in a list.
const ITEM_BYTES: usize = 8 << 10;
const LONGEST_WITHOUT_PERMIT: usize = 100;

parameters! {
    #[derive(Clone, Copy)]
    pub struct Paging {
        /// The most items to return.
        #[param(minimum = 1, maximum = 1000, default = 50)]
        limit: usize = |text| parse_limit(text, 1000),
        /// The `next` of the page before.
        cursor: Uuid = |text| expected(text.parse().ok(), "the `next` of an earlier page", text),
    }
}

impl Paging {
    /// One item more than the page holds, which shows whether there is a next page.
    pub fn window(self) -> Window {
        Window { before: self.cursor, limit: self.limit.unwrap_or(DEFAULT_LIMIT) + 1 }
    }

    /// `items` reads the [`window`](Self::window).
    pub async fn reply<T: Serialize + ToSchema + Send + 'static>(
        self,
        app: &App,
        items: impl Future<Output = Result<Vec<T>, StoreError>>,
        id: fn(&T) -> Uuid,
    ) -> Reply {
        let limit = self.limit.unwrap_or(DEFAULT_LIMIT);
        if limit <= LONGEST_WITHOUT_PERMIT {
            return Ok(Json(Page::cut(items.await?, limit, id)).into_response());
        }
        let permit = app.capacity.permit((limit * ITEM_BYTES) as u64).await?;
        let page = Page::cut(items.await?, limit, id);
        permit.run(move |stop| json(stop, &page)).await
    }
}

pub fn parse_limit(text: &str, most: usize) -> Result<usize, String> {
    let limit = text.parse().ok().filter(|limit| (1..=most).contains(limit));
    expected(limit, &format!("a whole number from 1 to {most}"), text)
}

/// A part of a list.
#[derive(Serialize, ToSchema)]
pub struct Page<T: ToSchema> {
    #[schema(inline = false)]
    items: Vec<T>,
    /// The `cursor` of the next page, or null on the last.
    #[schema(required)]
    next: Option<String>,
}

impl<T: ToSchema> Page<T> {
    /// There is a next page if there are more than `limit` items.
    pub fn cut<C: ToString>(mut items: Vec<T>, limit: usize, cursor: impl Fn(&T) -> C) -> Self {
        let next = (items.len() > limit).then(|| cursor(&items[limit - 1]).to_string());
        items.truncate(limit);
        Self { items, next }
    }
}
