//! A config's strategies, built in or from plugins.

use std::collections::BTreeMap;

use piyavskii_config::{Config, StrategySpec};
use piyavskii_core::Guarantee;
use piyavskii_results::StrategyInfo;
use piyavskii_strategies::registry;

use super::plugins::Shelf;
use crate::Error;
use crate::task::Method;

pub(super) fn resolve(
    config: &Config,
    spec: &StrategySpec,
    shelf: &mut Shelf,
) -> Result<(Method, StrategyInfo), Error> {
    let options = spec.options.iter().map(|(name, value)| (name.clone(), value.to_string()));
    let method = match &spec.plugin {
        None => builtin(&spec.name, options.collect()).map_err(|e| config.error(spec.span, e))?,
        Some(plugin) => {
            let (library, rule) = shelf.bound(plugin, &spec.name, spec.span)?;
            Method {
                name: rule.name,
                options: BTreeMap::new(),
                library: Some(library),
                guarantee: Guarantee::Assumed,
                constant: Some(rule.constant),
                needs_slope: rule.needs_slope,
                needs_enclosures: false,
            }
        }
    };
    let info = StrategyInfo {
        label: spec.label.clone(),
        name: method.name.clone(),
        plugin: spec.plugin.as_ref().map(|plugin| plugin.value.written.clone()),
        options: method.options.clone(),
        constant: method.constant,
        guarantee: method.guarantee,
    };
    Ok((method, info))
}

pub(crate) fn builtin(
    name: &str,
    options: BTreeMap<String, String>,
) -> Result<Method, piyavskii_core::Error> {
    let recipe = registry::recipe(name, &options)?;
    Ok(Method {
        name: name.trim().to_lowercase(),
        options,
        library: None,
        guarantee: recipe.guarantee(),
        constant: recipe.needs().constant,
        needs_slope: recipe.needs().slope,
        needs_enclosures: recipe.needs().enclosures,
    })
}
