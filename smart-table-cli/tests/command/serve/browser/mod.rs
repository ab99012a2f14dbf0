//! The page, in headless Chromium. Without a browser these tests say so and pass, unless
//! `SMART_TABLE_REQUIRE_BROWSER` is set.

mod customer;
mod driver;
mod models;
mod page;
mod selling;
mod trouble;
