//! The link: `v1.`, `v2.` or `v3.` and then, deflated and in URL-safe Base64, a problem file with the tables
//! `[view]` and `[pinned]`.

use crate::decode::{self, VERSION};
use crate::file::{key, literal, scalar};
use crate::{MAX_BYTES, Setup, SetupError};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use std::collections::BTreeMap;
use toml::{Table, Value};

/// What the page shows, as names and texts. The page ignores what it does not know.
pub type View = BTreeMap<String, String>;

/// The whole state of the page.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The setup that the controls show.
    pub setup: Setup,
    /// The setup that is kept for comparison.
    pub pinned: Option<Setup>,
    /// The choices of tab, axes, norm and the like.
    pub view: View,
}

impl Link {
    /// A link to `setup`, with nothing pinned and the default view.
    pub fn new(setup: Setup) -> Self {
        Self { setup, ..Self::default() }
    }

    /// What follows the `#` of the address.
    pub fn encode(&self) -> String {
        // Each setup tells its own version, where that changes how it is read.
        let written = |setup: &Setup, prefix| {
            if setup.version() == 3 { "version = 3\n" } else { "" }.to_string() + &setup.written(prefix)
        };
        let mut text = written(&self.setup, "");
        if !self.view.is_empty() {
            text += "[view]\n";
            for (name, value) in &self.view {
                text += &format!("{} = {}\n", key(name), literal(value));
            }
        }
        if let Some(pinned) = &self.pinned {
            text += "[pinned]\n";
            text += &written(pinned, "pinned.");
        }
        let packed = miniz_oxide::deflate::compress_to_vec(text.as_bytes(), 9);
        let version = self.pinned.iter().map(Setup::version).fold(self.setup.version(), i64::max);
        format!("v{version}.{}", BASE64_URL_SAFE_NO_PAD.encode(packed))
    }

    /// Reads a whole address, or what follows its `#`.
    pub fn decode(link: &str) -> Result<Self, SetupError> {
        let damaged = || SetupError::new("the link is damaged; perhaps it was cut short when it was copied");
        let too_large = || SetupError::new("the link holds more than the limit of 1 MB");
        let fragment = link.rsplit('#').next().unwrap_or(link).trim();
        let (version, packed) = fragment.strip_prefix('v').and_then(|rest| rest.split_once('.')).ok_or_else(damaged)?;
        match version.parse::<i64>().map_err(|_| damaged())? {
            1..=VERSION if packed.len() > 2 * MAX_BYTES => return Err(too_large()),
            1..=VERSION => {}
            newer if newer > VERSION => {
                return Err(SetupError::new(format!(
                    "the link is of version {newer}, from a newer Layerlab; reload the page"
                )));
            }
            _ => return Err(damaged()),
        }
        // A link in running text picks up the punctuation after it.
        let bytes =
            BASE64_URL_SAFE_NO_PAD.decode(packed.trim_end_matches(['.', ',', ')', '='])).map_err(|_| damaged())?;
        let bytes = decompress_to_vec_with_limit(&bytes, MAX_BYTES)
            .map_err(|error| if error.status == TINFLStatus::HasMoreOutput { too_large() } else { damaged() })?;
        let mut table = decode::table(str::from_utf8(&bytes).map_err(|_| damaged())?)?;

        let mut link = Self::default();
        if let Some(Value::Table(pinned)) = table.remove("pinned") {
            link.pinned = Some(Setup::from_table(&pinned)?);
        }
        if let Some(Value::Table(view)) = table.remove("view") {
            read_view(&view, &mut link.view)?;
        }
        link.setup.read(&table)?;
        Ok(link)
    }
}

pub(crate) fn read_view(table: &Table, view: &mut View) -> Result<(), SetupError> {
    for (name, value) in table {
        let items = match value {
            Value::Array(items) => items.as_slice(),
            single => std::slice::from_ref(single),
        };
        let texts: Vec<String> = items.iter().map(|item| scalar(name, item)).collect::<Result<_, _>>()?;
        view.insert(name.clone(), texts.join(", "));
    }
    Ok(())
}
