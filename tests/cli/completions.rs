use crate::scalefit;

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = scalefit().args(["completions", shell]).unwrap().stdout;
        assert!(String::from_utf8(script).unwrap().contains("completions"), "{shell}");
    }
}

#[test]
fn an_unknown_shell_is_bad_input() {
    scalefit().args(["completions", "csh"]).assert().code(2);
}
