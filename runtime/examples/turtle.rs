//! Turtle graphics, scripted in RETRO: `turtle [FILE]` prints the drawing as SVG.
//!
//! The drawing lives in Rust, and the script steers it through three closures.

use std::error::Error;
use std::fmt::Write;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};
use std::{env, fs};

use retro_runtime::Retro;

const SNOWFLAKE: &str = include_str!("snowflake.retro");

#[derive(Default)]
struct Turtle {
    x: f64,
    y: f64,
    degrees: f64,
    color: Option<String>,
    lines: String,
    /// How far from the start it has been, along either axis.
    reach: f64,
}

impl Turtle {
    fn forward(&mut self, distance: f64) -> std::fmt::Result {
        let (from_x, from_y) = (self.x, self.y);
        self.x += distance * self.degrees.to_radians().cos();
        self.y += distance * self.degrees.to_radians().sin();
        self.reach = self.reach.max(self.x.abs()).max(self.y.abs());
        let (path, color) = (
            format!("M{from_x:.1} {from_y:.1}L{:.1} {:.1}", self.x, self.y),
            self.color.as_deref(),
        );
        writeln!(self.lines, r#"<path d="{path}" stroke="{}"/>"#, color.unwrap_or("black"))
    }

    fn svg(&self) -> String {
        let (corner, size) = (-self.reach - 5.0, 2.0 * self.reach + 10.0);
        let view = format!("{corner:.0} {corner:.0} {size:.0} {size:.0}");
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{view}\">\n{}</svg>",
            self.lines
        )
    }
}

fn define_words(retro: &mut Retro, turtle: &Arc<Mutex<Turtle>>) -> retro_runtime::Result<()> {
    let it = Arc::clone(turtle);
    retro.define("forward", move |_, distance: f64| Ok(it.lock().unwrap().forward(distance)?))?;

    let it = Arc::clone(turtle);
    retro.define("turn", move |_, degrees: f64| {
        it.lock().unwrap().degrees += degrees;
        Ok(())
    })?;

    let it = Arc::clone(turtle);
    retro.define("colored", move |context, (color, quotation): (String, i32)| {
        if !color.chars().all(|c| c.is_ascii_alphanumeric() || c == '#') {
            return Err(format!("{color:?} is no colour").into());
        }
        // The quotation moves the turtle too, so the lock is not held while it runs.
        let outer = it.lock().unwrap().color.replace(color);
        let drawn = context.call_xt::<()>(quotation, ());
        it.lock().unwrap().color = outer;
        Ok(drawn?)
    })
}

fn draw(name: &str, script: &str) -> retro_runtime::Result<String> {
    let mut retro = Retro::builder().fuel(100_000_000).build()?;
    let turtle = Arc::default();
    define_words(&mut retro, &turtle)?;
    retro.eval_source::<()>(name, script)?;
    Ok(turtle.lock().unwrap().svg())
}

fn run() -> Result<String, Box<dyn Error>> {
    Ok(match env::args().nth(1) {
        Some(file) => draw(&file, &fs::read_to_string(&file)?)?,
        None => draw("snowflake.retro", SNOWFLAKE)?,
    })
}

fn main() -> ExitCode {
    match run() {
        Ok(svg) => {
            println!("{svg}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

#[test]
fn the_snowflake_has_three_coloured_sides_of_64_lines() {
    let svg = draw("snowflake.retro", SNOWFLAKE).unwrap();
    assert_eq!(["teal", "navy", "orchid"].map(|color| svg.matches(color).count()), [64; 3]);
    let error = draw("bad", "~~~\n'\"/> [ ] colored\n~~~").unwrap_err();
    assert_eq!(error.message(), r#""\"/>" is no colour"#);
}
