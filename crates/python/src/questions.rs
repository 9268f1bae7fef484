//! Each question, by the name of its command.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::sync::Arc;

use graphsketch_engine::formats::Format;
use graphsketch_engine::{
    self as engine, BlockKind, Conversion, Engine, Error, NameBy, Pairs, Property, Quantity,
    Source, Window,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::answer::{Answer, Found, json};
use crate::columns::label;
use crate::error::usage;
use crate::options::Context;
use crate::session::Caller;

type Question = Box<dyn FnOnce(&Engine, &Source) -> Result<Option<Found>, Error> + Send>;

/// Asks `name`, with the `arguments` that are its own. A question that answers as it reads hands each
/// answer's JSON to the argument `take`, and may return nothing.
#[pyfunction]
pub(crate) fn ask(
    name: &str,
    data: &Bound<'_, PyAny>,
    arguments: &Bound<'_, PyDict>,
    options: &Bound<'_, PyDict>,
    observer: Py<PyAny>,
) -> PyResult<Option<Answer>> {
    let (context, source) = Context::new(data, options, observer)?;
    let question = question(name, &Arguments(arguments), &context.session.caller)?;
    let engine = &context.engine;
    let found = context.session.run(data.py(), || {
        let found = question(engine, &source)?;
        // A watch's checkpoint stays.
        if name == "watch" { Ok(found) } else { engine.finish(Ok(())).map(|()| found) }
    })?;
    Ok(found.map(|found| Answer { found, context }))
}

fn plain<T: Serialize>(
    ask: impl FnOnce(&Engine, &Source) -> Result<engine::Answer<T>, Error> + Send + 'static,
) -> Question {
    Box::new(|engine, source| Found::of(ask(engine, source)?).map(Some))
}

fn question(name: &str, given: &Arguments<'_, '_>, caller: &Caller) -> PyResult<Question> {
    Ok(match name {
        "components" => {
            let naming: NameBy = given.get::<String>("name_by")?.parse().map_err(usage)?;
            match given.get::<Option<Vec<f64>>>("thresholds")? {
                Some(levels) => {
                    plain(move |it, source| it.components_at(source, &levels)?.name_by(naming))
                }
                None => Box::new(move |it, source| {
                    Found::of_components(it.components(source)?.name_by(naming)?).map(Some)
                }),
            }
        }
        "forest" => plain(Engine::forest),
        "bipartite" => plain(Engine::bipartite),
        "skeleton" => plain(Engine::skeleton),
        "connectivity" => plain(Engine::connectivity),
        "mincut" => plain(Engine::mincut),
        "sparsify" => plain(Engine::sparsify),
        "mst" => plain(Engine::mst),
        "densest" => plain(Engine::densest),
        "bridges" => plain(Engine::bridges),
        "triangles" => plain(Engine::triangles),
        "spanner" => plain(Engine::spanner),
        "diameter" => plain(Engine::diameter),
        "girth" => plain(Engine::girth),
        "p2" => plain(Engine::p2),
        "summary" => Box::new(|engine, source| {
            let answer = engine.summary(source)?;
            let (html, mut found) = (answer.html(), Found::of(answer)?);
            found.html = Some(html);
            Ok(Some(found))
        }),
        "stcut" => {
            let pairs = pairs(&given.get("pairs")?)?;
            plain(move |engine, source| engine.stcut(source, &pairs))
        }
        "distances" => {
            let pairs = pairs(&given.get("pairs")?)?;
            plain(move |engine, source| engine.distances(source, &pairs))
        }
        "blocks" => {
            let kind = match (given.get("edge")?, given.get("vertex")?) {
                (Some(k), None) => BlockKind::Edge(k),
                (None, Some(k)) => BlockKind::Vertex(k),
                _ => return Err(usage("give either edge or vertex")),
            };
            plain(move |engine, source| engine.blocks(source, kind))
        }
        "estimate" => {
            let quantity = given.quantity()?;
            match given.get::<Option<PathBuf>>("save")? {
                Some(path) => {
                    plain(move |it, source| it.save_estimate_sample(source, quantity, path))
                }
                None => plain(move |it, source| it.estimate(source, quantity)),
            }
        }
        "test" => {
            let property = given.property()?;
            match given.get::<Option<PathBuf>>("save")? {
                Some(path) => plain(move |it, source| it.save_test_sample(source, property, path)),
                None => plain(move |it, source| it.test(source, property)),
            }
        }
        "convert" => {
            let conversion = given.conversion()?;
            plain(move |engine, source| engine.convert(source, &conversion))
        }
        "watch" => {
            let take = given.take(caller)?;
            Box::new(move |it, source| {
                it.watch(source, |answer| take(json(&answer)?)).map(|()| None)
            })
        }
        "window_connectivity" => {
            let (take, window) = (given.take(caller)?, given.window()?);
            Box::new(move |engine, source| {
                engine
                    .window_connectivity(source, window, |answer| take(json(&answer)?))
                    .map(|()| None)
            })
        }
        "window_matching" => {
            let (take, window) = (given.take(caller)?, given.window()?);
            plain(move |it, source| {
                it.window_matching(source, window, |answer| take(json(&answer)?))
            })
        }
        _ => return Err(usage(format!("there is no question {name}"))),
    })
}

/// A path, or an iterable of pairs of labels.
pub(crate) fn pairs(given: &Bound<'_, PyAny>) -> PyResult<Pairs> {
    if let Ok(path) = given.extract::<PathBuf>() {
        return Ok(Pairs::path(path));
    }
    let pair = |pair: PyResult<Bound<'_, PyAny>>| {
        let [u, v]: [Bound<'_, PyAny>; 2] = pair?.extract()?;
        Ok((label(&u)?.unwrap_or_default(), label(&v)?.unwrap_or_default()))
    };
    given.try_iter()?.map(pair).collect()
}

struct Arguments<'a, 'py>(&'a Bound<'py, PyDict>);

impl<'py> Arguments<'_, 'py> {
    fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        let value = self.0.as_any().get_item(name)?;
        value.extract::<T>().map_err(|error| {
            usage(format!("invalid value {value:?} for {name}: {}", error.into().value(value.py())))
        })
    }

    fn take(
        &self,
        caller: &Caller,
    ) -> PyResult<impl Fn(String) -> Result<(), Error> + Send + Sync + use<>> {
        let (take, caller) = (Arc::new(self.get::<Py<PyAny>>("take")?), caller.clone());
        Ok(move |json: String| {
            let take = take.clone();
            caller.call(move |py| take.call1(py, (json,)).map(drop))
        })
    }

    fn window(&self) -> PyResult<Window> {
        match (self.get::<Option<NonZeroU64>>("last")?, self.get::<Option<String>>("span")?) {
            (Some(updates), None) => Ok(Window::Last(updates)),
            (None, Some(span)) => span.parse().map(Window::Span).map_err(usage),
            _ => Err(usage("give either last or span")),
        }
    }

    fn quantity(&self) -> PyResult<Quantity> {
        match &*self.get::<String>("quantity")? {
            "components" => Ok(Quantity::Components),
            "small-components" => Ok(Quantity::SmallComponents),
            "mst" => Ok(Quantity::Mst),
            other => {
                Err(usage(format!("{other:?} is none of components, small-components and mst")))
            }
        }
    }

    fn property(&self) -> PyResult<Property> {
        match &*self.get::<String>("property")? {
            "connected" => Ok(Property::Connected),
            "edge-connected" => Ok(Property::EdgeConnected(self.get("k")?)),
            "vertex-connected" => Ok(Property::VertexConnected(self.get("k")?)),
            "cycle-free" => Ok(Property::CycleFree),
            "planar-bipartite" => Ok(Property::PlanarBipartite),
            "eulerian" => Ok(Property::Eulerian),
            other => {
                Err(usage(format!("there is no test {other:?}; help(graphsketch.test) lists them")))
            }
        }
    }

    fn conversion(&self) -> PyResult<Conversion> {
        let to = self.get::<Option<String>>("to")?.map(|name| name.parse::<Format>()).transpose();
        Ok(Conversion::new(self.get::<PathBuf>("output")?)
            .to(to.map_err(usage)?)
            .cliques(self.get("cliques")?)
            .keep_ids(self.get("keep_ids")?)
            .largest_component(self.get("largest_component")?)
            .portable(self.get("portable")?)
            .write_labels(self.get::<Option<PathBuf>>("write_labels")?))
    }
}
