//! `psiwave shaders`: the WGSL that the GPU runs for a case.

use std::process::ExitCode;

use super::source::Source;
use super::{parse_settings, print};
use crate::error::{Error, excerpt, suggestion};
use crate::simulation::step::Plan;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem's name, a link, a problem file or a particle file.
    case: String,
    /// Settings, as in a link.
    #[arg(value_name = "key=value")]
    settings: Vec<String>,
    /// Print the shader that has this part. Without it, each shader's parts are listed.
    #[arg(long, value_name = "PART")]
    print: Option<String>,
}

pub async fn shaders(arguments: &Arguments) -> Result<ExitCode, Error> {
    let mut settings = parse_settings(&arguments.settings)?;
    settings.retain(|(key, _)| key != "engine");
    settings.push(("engine".into(), "cpu".into()));
    let mut run = Source::find(&arguments.case, None)?.open(&settings).await?.run;
    let particles = run.snapshot().await?.particles;
    let (case, frame) = (&run.in_force, run.fit.frame);
    let (method, drive) =
        (frame.method_in(&case.method).for_particles(&particles), frame.drive_in(&case.method, &case.drive));
    let shaders = crate::gpu::shaders_of(&method, &drive, &Plan::of(case).every_pass());
    let Some(part) = arguments.print.as_deref() else {
        return print(&shaders.keys().map(|parts| parts.join(" ")).collect::<Vec<_>>().join("\n"));
    };
    let Some((_, shader)) = shaders.iter().find(|(parts, _)| parts.contains(&part)) else {
        let hint = suggestion(part, shaders.keys().flatten().copied());
        return Err(Error::Input(format!("no shader of this case has a part \"{}\"{hint}", excerpt(part))));
    };
    print(&shader.text)
}
