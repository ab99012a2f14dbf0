//! `smart-table serve`, tested through servers that the tests start on loopback.

mod api;
mod browser;
mod guards;
mod lifetime;
mod quotes;
mod reload;
mod support;
