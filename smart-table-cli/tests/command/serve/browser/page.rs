//! What a customer can do and see on the page.

use super::driver::Driver;
use crate::serve::support::PATIENCE;
use crate::serve::support::server::Server;
use serde_json::{Value, json};
use std::time::{Duration, Instant};

pub const TAB: &str = "\u{e004}";
pub const ENTER: &str = "\u{e007}";
pub const ESCAPE: &str = "\u{e00c}";
pub const RIGHT: &str = "\u{e014}";
pub const END: &str = "\u{e010}";

pub struct Page(Driver);

/// The selector of an option's button. The value is spelt as in a link, but for its spaces.
pub fn option(variable: &str, value: &str) -> String {
    format!(r#"[data-key="{variable}={}"]"#, value.replace(' ', "%20"))
}

impl Page {
    /// `None` if there is no browser.
    pub fn open(server: &Server) -> Option<Self> {
        let page = Self(Driver::start()?);
        page.resize(1280, 900);
        page.visit(server, "");
        Some(page)
    }

    /// Loads the page afresh, as when a link is followed.
    pub fn visit(&self, server: &Server, fragment: &str) {
        for url in [
            "about:blank".into(),
            format!("http://127.0.0.1:{}/{fragment}", server.port),
        ] {
            self.0.call("/url", json!({"url": url}));
        }
        self.settle();
    }

    pub fn resize(&self, width: u32, height: u32) {
        let metrics =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        let command = json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": metrics});
        self.0.call("/goog/cdp/execute", command);
    }

    /// Evaluates an expression, in which `$` finds an element and `$$` all of them.
    #[track_caller]
    pub fn eval(&self, expression: &str) -> Value {
        let script = format!(
            "const $ = s => document.querySelector(s), $$ = s => [...document.querySelectorAll(s)];\
             return {expression}"
        );
        self.0
            .call("/execute/sync", json!({"script": script, "args": []}))
    }

    #[track_caller]
    pub fn expect(&self, expression: &str, expected: impl Into<Value>) {
        let (expected, started) = (expected.into(), Instant::now());
        while self.eval(expression) != expected && started.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(25));
        }
        assert_eq!(self.eval(expression), expected, "{expression}");
    }

    #[track_caller]
    pub fn expect_text(&self, selector: &str, words: &str) {
        let (selector, words) = (json!(selector), json!(words));
        let found =
            format!("(text => text?.includes({words}) ? {words} : text)($({selector})?.innerText)");
        self.expect(&found, words);
    }

    #[track_caller]
    pub fn expect_focus(&self, selector: &str) {
        let selector = json!(selector);
        self.expect(&format!("(it => it.matches({selector}) || it.outerHTML.slice(0, 200))(document.activeElement)"), true);
    }

    /// The states of a variable's options, in order.
    #[track_caller]
    pub fn expect_states(&self, variable: &str, states: &str) {
        self.expect(
            &format!(
                "$$('[data-variable={variable}] .option').map(it => it.dataset.state).join(' ')"
            ),
            states,
        );
    }

    /// Waits until every step has been answered.
    #[track_caller]
    pub fn settle(&self) {
        self.expect("$('main').ariaBusy", "false");
    }

    /// Clicks with the mouse, which fails if the element is hidden or covered.
    #[track_caller]
    pub fn click_without_waiting(&self, selector: &str) {
        let selector = json!(selector);
        let found = self.eval(&format!(
            "($({selector}).scrollIntoView({{block: 'center'}}), $({selector}))"
        ));
        let id = found
            .as_object()
            .unwrap()
            .values()
            .next()
            .unwrap()
            .as_str()
            .unwrap();
        self.0.call(&format!("/element/{id}/click"), json!({}));
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.click_without_waiting(selector);
        self.settle();
    }

    /// Presses keys, wherever the focus is.
    pub fn press(&self, keys: &str) {
        let strokes = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key})));
        let keyboard = json!({"type": "key", "id": "keyboard", "actions": Vec::from_iter(strokes)});
        self.0.call("/actions", json!({"actions": [keyboard]}));
        self.settle();
    }

    /// Types over what a field holds, and presses Enter.
    #[track_caller]
    pub fn fill(&self, selector: &str, text: &str) {
        self.click(selector);
        self.eval("document.activeElement.select()");
        self.press(&format!("\u{e003}{text}{ENTER}"));
    }

    /// No script has failed, and nothing has broken the content security policy.
    #[track_caller]
    pub fn assert_no_errors(&self) {
        let log = self.0.call("/se/log", json!({"type": "browser"}));
        let is_error = |entry: &&Value| entry["level"] == "SEVERE" && entry["source"] != "network";
        let errors = Vec::from_iter(log.as_array().unwrap().iter().filter(is_error));
        assert!(errors.is_empty(), "{errors:?}");
    }
}
