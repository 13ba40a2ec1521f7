//! From a module to the text of its files, through Tera.

use std::io::{self, Write};
use std::path::Path;

use tera::{Context, Tera};

use super::model::Model;
use super::text;
use crate::error::{Error, Result};
use crate::module::Module;
use crate::options::Options;

/// Several times the largest built-in output, so that only a runaway template reaches it.
const MAX_OUTPUT_BYTES: usize = 256 << 20;

pub(super) fn rust(options: &Options, module: &Module, banner: &[String]) -> Result<String> {
    let mut context = Context::new();
    context.insert("banner", banner);
    context.insert("module", &crate::rust::text(options, module));
    Template::new("rust.tera", &[("rust.tera", adomian_templates::RUST)])?.render(&context)
}

pub(super) struct Template {
    tera: Tera,
    name: String,
}

impl Template {
    pub fn c() -> Result<Self> {
        Self::new(adomian_templates::C_MAIN, adomian_templates::C)
    }

    pub fn from_file(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        Self::new(&name, &[(&name, &text::read_file(path)?)])
    }

    fn new(name: &str, sources: &[(&str, &str)]) -> Result<Self> {
        let mut tera = Tera::new();
        tera.autoescape_on(Vec::<&str>::new());
        tera.add_raw_templates(sources.iter().copied()).map_err(|error| refusal(name, &error))?;
        Ok(Self { tera, name: name.to_owned() })
    }

    /// One text, or with the `header`'s name a header and a source file.
    pub fn render_parts(&self, model: &Model<'_>, header: Option<&str>) -> Result<Vec<String>> {
        let mut context =
            Context::from_serialize(model).map_err(|error| refusal(&self.name, &error))?;
        context.insert("header", &header);
        let parts: &[&str] = if header.is_some() { &["header", "source"] } else { &["whole"] };
        let render = |part: &&str| {
            context.insert("part", part);
            self.render(&context)
        };
        parts.iter().map(render).collect()
    }

    fn render(&self, context: &Context) -> Result<String> {
        let mut output = Bounded(Vec::new());
        match self.tera.render_to(&self.name, context, &mut output) {
            Ok(()) => Ok(String::from_utf8_lossy(&output.0).into_owned()),
            Err(_) if output.0.len() > MAX_OUTPUT_BYTES => Err(Error::input(format!(
                "the output of {} is past the limit of 256 MiB; check its loops",
                self.name
            ))),
            Err(error) => Err(refusal(&self.name, &error)),
        }
    }
}

/// Tera's own report has the file, line and column.
fn refusal(name: &str, error: &tera::Error) -> Error {
    let report = error.to_string();
    Error::input(format!(
        "in the template {name}: {}",
        report.trim_start_matches("error: ").trim_end()
    ))
}

struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() > MAX_OUTPUT_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
