//! Writes a target's first corpus and its dictionary: `seed TARGET FOLDER`.

use std::error::Error;
use std::fs;
use std::path::Path;

use thunklab_fuzz::TARGETS;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, folder] = &arguments[..] else {
        return Err("give a target and a folder".into());
    };
    let target = TARGETS.iter().find(|target| target.name == name);
    let target = target.ok_or("the targets are reader, expander, evaluator and manifest")?;
    let corpus = Path::new(folder).join("corpus");
    fs::create_dir_all(&corpus)?;
    for (index, seed) in (target.seeds)().iter().enumerate() {
        fs::write(corpus.join(format!("seed-{index}")), seed)?;
    }
    let entry = |word: &String| {
        let escaped: String = word.bytes().map(|byte| format!("\\x{byte:02x}")).collect();
        format!("\"{escaped}\"\n")
    };
    let dictionary: String = (target.words)().iter().map(entry).collect();
    Ok(fs::write(Path::new(folder).join("dictionary"), dictionary)?)
}
