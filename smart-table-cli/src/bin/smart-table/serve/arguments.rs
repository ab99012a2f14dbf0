//! The command line of `serve`.

use smart_table_core::Budget;
use std::path::PathBuf;
use std::time::Duration;

/// A longer limit is a mistake, and could overflow when it is added to the clock.
const MAX_LIMIT: Duration = Duration::from_secs(24 * 60 * 60);

#[derive(Clone, clap::Args)]
pub struct Arguments {
    /// A folder of sheets, a workbook or an XCSP3 file [default: a sample shop of computer parts]
    pub path: Option<PathBuf>,
    /// The port to listen on. With 0, a free one is taken
    #[arg(long, value_name = "N", default_value_t = 8080)]
    pub port: u16,
    /// The address to listen on. 0.0.0.0 opens the page to other machines
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    pub host: String,
    /// A name by which the server may be asked for, such as that of a proxy. May be repeated
    #[arg(long, value_name = "NAME", value_parser = super::hosts::allowed_name)]
    pub allow_host: Vec<String>,
    /// A site that may frame the page and call the API, such as `https://shop.example.com`. May be repeated
    #[arg(long, value_name = "ORIGIN", value_parser = super::sites::origin)]
    pub embed_in: Vec<String>,
    /// Give the page an order button, which posts the saved choices to this address
    #[arg(long, value_name = "URL", value_parser = super::sites::order_url)]
    pub order_url: Option<String>,
    /// Serve a change even if it brings a slip in a heading, a copied sheet, or no product
    #[arg(long)]
    pub accept_findings: bool,
    /// The heading of the page [default: the name of the folder or file]
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    /// A sign to put before prices, such as $
    #[arg(long, value_name = "SIGN")]
    pub currency: Option<String>,
    /// The total that is the price [default: the one called price, or else the first]
    #[arg(long, value_name = "NAME")]
    pub price: Option<String>,
    /// The memory for compiling. Past it, answers take a search and there is no count [default: 256]
    #[arg(long, value_name = "MIB")]
    pub memory: Option<usize>,
    /// The time that a request may wait for its turn, and the time that it may then work
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = limit, allow_negative_numbers = true)]
    pub time_limit: Duration,
    /// The time after which a slow or idle client is disconnected
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = limit, allow_negative_numbers = true)]
    pub client_timeout: Duration,
}

impl Arguments {
    /// Those that the page shows. An open page must notice a restart with others.
    pub fn shown(&self) -> [&Option<String>; 4] {
        [&self.title, &self.currency, &self.price, &self.order_url]
    }

    pub fn budget(&self) -> Budget {
        let budget = Budget::default().search_time(self.time_limit);
        match self.memory {
            Some(mebibytes) => budget.memory(mebibytes.saturating_mul(1 << 20)),
            None => budget,
        }
    }
}

fn limit(text: &str) -> Result<Duration, &'static str> {
    let limit = crate::solve::seconds(text)?;
    match limit.is_zero() || limit > MAX_LIMIT {
        true => Err("expected more than 0 seconds, and at most a day"),
        false => Ok(limit),
    }
}
