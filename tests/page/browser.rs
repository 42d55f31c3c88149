//! A real Chromium, driven as a person would, through chromedriver.

use fantoccini::actions::{Actions, InputSource, KeyAction, KeyActions};
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};
use tokio::runtime::{Builder, Runtime};

use crate::harness::{Project, Running, eventually};

pub(super) struct Browser {
    client: Client,
    runtime: Runtime,
    _driver: Running,
    _home: Project,
}

impl Browser {
    pub(super) fn at(url: &str) -> Self {
        let home = Project::empty();
        let driver = home.start_sh("TMPDIR=$OUTSIDE exec chromedriver --port=0");
        let port = || {
            let printed = driver.printed();
            Some(printed.split_once("successfully on port ")?.1.split_once('.')?.0.to_owned())
        };
        assert!(eventually(|| port().is_some()), "{}", driver.printed());
        let address = format!("http://127.0.0.1:{}", port().unwrap());
        let runtime = Builder::new_current_thread().enable_all().build().unwrap();
        let mut builder = ClientBuilder::new(HttpConnector::new());
        let client =
            runtime.block_on(builder.capabilities(capabilities()).connect(&address)).unwrap();
        runtime.block_on(client.goto(url)).unwrap();
        Self { client, runtime, _driver: driver, _home: home }
    }

    /// Waits until the elements have just these texts, or these labels if they have any.
    #[track_caller]
    pub(super) fn shows<const N: usize>(&self, selector: &str, texts: [&str; N]) {
        let is_so = eventually(|| self.texts(selector) == texts);
        assert!(is_so, "expected {texts:?} at `{selector}`, not {:?}", self.texts(selector));
    }

    /// Waits until one of the elements has these words.
    #[track_caller]
    pub(super) fn mentions(&self, selector: &str, words: &str) {
        let is_so = eventually(|| self.texts(selector).iter().any(|text| text.contains(words)));
        assert!(is_so, "expected {words:?} at `{selector}`, not {:?}", self.texts(selector));
    }

    #[track_caller]
    pub(super) fn comes_to(&self, condition: &str) {
        assert!(eventually(|| self.value_of(condition) == true), "never `{condition}`");
    }

    /// The first of the elements that has these words.
    #[track_caller]
    pub(super) fn click(&self, selector: &str, words: &str) {
        // The page may draw itself anew in between.
        let try_it = || {
            let place = self.texts(selector).iter().position(|text| text.contains(words))?;
            let all = self.runtime.block_on(self.client.find_all(Locator::Css(selector))).ok()?;
            self.runtime.block_on(all.get(place)?.click()).ok()
        };
        assert!(eventually(|| try_it().is_some()), "no {words:?} to click at `{selector}`");
    }

    pub(super) fn press(&self, keys: &str) {
        let stroke = |all: KeyActions, value| {
            all.then(KeyAction::Down { value }).then(KeyAction::Up { value })
        };
        self.act(keys.chars().fold(KeyActions::new("keyboard".into()), stroke));
    }

    pub(super) fn act(&self, actions: impl Into<Actions>) {
        self.runtime.block_on(self.client.perform_actions(actions)).unwrap();
    }

    pub(super) fn go_to(&self, url: &str) {
        self.runtime.block_on(self.client.goto(url)).unwrap();
    }

    pub(super) fn value_of(&self, expression: &str) -> Value {
        let script = format!("return {expression}");
        self.runtime.block_on(self.client.execute(&script, Vec::new())).unwrap()
    }

    fn texts(&self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", Value::from(selector));
        let text = r"(it.ariaLabel ?? it.textContent).replace(/\s+/g, ' ').trim()";
        serde_json::from_value(self.value_of(&format!("{all}.map(it => {text})"))).unwrap()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _its_group_is_killed_anyway = self.runtime.block_on(self.client.clone().close());
    }
}

fn capabilities() -> serde_json::Map<String, Value> {
    let mut arguments = vec![
        "--headless",
        "--window-size=1280,900",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ];
    // As root it does not start with its sandbox.
    arguments.extend(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    [("goog:chromeOptions".to_owned(), json!({ "args": arguments }))].into_iter().collect()
}
