//! What to do when Hive turns a script down. Hive, Ranger and Sentry each have words of their own for that.

const OTHER_RUNNERS: &str = "Ask its administrators, or use `millrace submit` or `millrace spark`";

/// `said` is the end of the client's log. Beeline echoes each statement in it, and the old shell none.
pub fn advice(said: &str, adds_jar: bool) -> Option<String> {
    let statement = said
        .lines()
        .rev()
        .find_map(|line| Some(line.split_once("> ")?.1))
        .unwrap_or_default();
    let lowercase = said.to_lowercase();
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| lowercase.contains(phrase));
    let may_be_at_add = statement.starts_with("ADD ") || !says(&["jdbc:hive2:"]);
    let is_refusal =
        may_be_at_add && says(&["privilege", "denied", "not allowed", "forbid", "authoriz"]);
    Some(
        if says(&[
            "could not open client transport",
            "could not open connection",
        ]) {
            "Check the server's address, and the user and password, in --jdbc-url.".into()
        } else if says(&["no current connection"]) {
            "This hive is Beeline, and has no server to talk to. Name one with --jdbc-url.".into()
        } else if says(&["transform clause is disallowed"]) {
            format!("This site forbids TRANSFORM, which every job on Hive needs. {OTHER_RUNNERS}.")
        } else if says(&["cannot modify"]) {
            format!(
                "This site forbids a SET that the script needs, and such sites mostly forbid TRANSFORM too. {OTHER_RUNNERS}."
            )
        } else if says(&["permission denied: user="]) {
            "Hive's user has to be able to read the input, and to pass through --work-dir.".into()
        } else if is_refusal && statement.starts_with("ADD FILE") {
            format!(
                "This site forbids ADD FILE, by which the job's binaries reach the nodes. {OTHER_RUNNERS}."
            )
        } else if adds_jar && (is_refusal || says(&["class millrace.", "cannot find class"])) {
            "If this site forbids ADD JAR, add --by-lines, which needs no jar in Hive.".into()
        } else if is_refusal {
            format!(
                "This site may forbid ADD FILE, which every job on Hive needs. {OTHER_RUNNERS}."
            )
        } else {
            return None;
        },
    )
}
