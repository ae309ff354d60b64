//! Files as people have them. Each means `ada`, `Bo42` and `cy--x-`, unless it is refused.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const ALL: [&str; 3] = ["ada", "Bo42", "cy--x-"];

fn logins(bytes: impl AsRef<[u8]>) -> Result<Vec<String>> {
    let entries = parse(bytes.as_ref(), "git.example", &[])?.entries.map_err(|cause| unusable(cause, ""))?;
    Ok(entries.into_iter().map(|entry| entry.login).collect())
}

fn skipped(text: &str) -> String {
    let names = parse(text.as_bytes(), "git.example", &[]).unwrap();
    Vec::from_iter(names.skipped.iter().map(ToString::to_string)).join(" ")
}

#[track_caller]
fn assert_all_import(files: &[&str]) {
    let misread: Vec<String> = files
        .iter()
        .filter(|text| logins(text).unwrap_or_default() != ALL)
        .map(|text| format!("{text:?} gave {:?}", logins(text)))
        .collect();
    assert!(misread.is_empty(), "\n{}", misread.join("\n"));
}

#[test]
fn plain_lists_import() {
    assert_all_import(&[
        "ada\nBo42\ncy--x-\nADA",
        "# friends\n\n@ada  # from work\nhttps://www.github.com/Bo42/?tab=stars\ngit.example/cy--x-\n",
        "People I keep\n- ada\n* Bo42\n+ cy--x-",
        "Whitelist:\r1. ada\r2. Bo42\r3. cy--x-",
        "Whitelist:\n  1. ada\n  2. Bo42\n  3. cy--x-",
        "My people:\n- ada\n- @Bo42\n- cy--x-",
        "Rust folks:\n- ada\n- Bo42\n- cy--x-",
        "Heroes\n======\nada\nBo42\n---\ncy--x-",
        "Note: written in May\nada\nBo42\ncy--x-",
        "ada, Bo42,cy--x-",
        "ada; Bo42; cy--x-;",
        "ada Bo42 cy--x-",
        "ada  Bo42  cy--x-",
        "ada\tBo42\tcy--x-",
        "ada, Bo42 cy--x-",
        "ada @Bo42 https://github.com/cy--x-",
        "@ada @Bo42\n@cy--x-",
        "ada Bo42\ncy--x-",
        "ada, Bo42 and cy--x-.",
        "ada (work), Bo42 (school), cy--x-",
        "Rust folks\nada\nBo42\ncy--x-\n\n3 accounts",
        "Whitelist 2024\nada\nBo42\ncy--x-",
        "Spring report\n\nName\nada\nBo42\ncy--x-",
        "---\ntitle: Keep\n---\n- ada\n- _@Bo42_\n- cy--x-",
        "I like [Ada](https://github.com/ada), as well as <a href=\"https://github.com/Bo42\">Bo</a>\n@cy--x-",
        "ada\nBo42 cy--x-",
        "ada, Bo42,\ncy--x-",
        "ada,\nBo42,\ncy--x-",
        "\"ada\",\n\"Bo42\",\n\"cy--x-\"",
        "ada;;\n;;\nBo42;;\ncy--x-;;",
        "Keep these:\nada Bo42 cy--x-",
        "keep: ada, Bo42, cy--x-",
        "Never unfollow: @ada, @Bo42,\n@cy--x-",
        "some cool rust devs\nada\nBo42\ncy--x-",
        "Owner: dee\nada\nBo42\ncy--x-",
        "# Unfollow script\n# one login per line\nada\nBo42\ncy--x-",
        "ID\nada\nBo42\ncy--x-",
        "Name\nada\nBo42\ncy--x-",
        "user\nada\nBo42\ncy--x-",
        "Heroes\nlogin\nada\nBo42\ncy--x-",
        "username,\nada,\nBo42,\ncy--x-,",
        "ada, from work\nBo42\ncy--x-",
        "ada (a friend)\nBo42 - met at a conference\ncy--x-: my teacher",
        "ada\nBo42 from work\ncy--x-",
        "ada - works with @dee\nBo42\ncy--x-",
        "ada\nAda Lovelace\nBo42\ncy--x-\ndee - unfollow",
        "ada\nBo42                         Bo, or a=b: c\ncy--x-                       login\n",
        "ada      Ada Lovelace\nBo42     Bo\ncy--x-",
        "ada\u{200b}\n\u{200e}Bo42\ncy--x-",
        "ａｄａ\nBo42\u{a0}\ncy--x-",
    ]);
}

#[test]
fn markdown_imports() {
    assert_all_import(&[
        "[Ada L.](https://github.com/ada)\n[@Bo42](https://github.com/Bo42 \"Bo\")\n<https://github.com/cy--x->",
        "# Keep\n\n1. [Ada](https://github.com/ada) - compilers\n2. **Bo42**\n3. `cy--x-`",
        "- [Ada](https://github.com/ada), [Bo](https://github.com/Bo42) and @cy--x-",
        "- Ada Lovelace (@ada)\n- Bo: https://github.com/Bo42\n- [![me](https://x.example/a.png)](https://github.com/cy--x-)",
        "- [x] ada\n- [x] Bo42\n- [x] cy--x-",
        "- ada\n- Bo42\n- cy--x-\n- ~~@dee~~\n- [a tool](https://github.com/dee/tool)",
        "## Never unfollow\n- ada\n- Bo42\n\n## Never follow\n- dee\n\n## Keep these\n- cy--x-\n",
        "Keep\nada\nBo42\ncy--x-\n\nUnfollow\ndee",
        "| user | note |\n|---|:-:|\n| ada | 5\" tall |\n| Bo42 | |\n| cy--x- | |",
        "# People\n\n| Who | Where |\n|---|---|\n| Ada | [here](https://github.com/ada) |\n| Bo | [Bo42](https://github.com/Bo42) |\n| Cy | github.com/cy--x- |",
        "[ada]: https://github.com/ada\n[bo]: https://github.com/Bo42\n[cy]: https://github.com/cy--x-",
    ]);
}

#[test]
fn tables_import() {
    assert_all_import(&[
        "Exported \"today, at noon\n\nName;UserName;x\n\"Lovelace; Ada\";ada;1\n;;\nBo;'Bo42;2\nCy;cy--x-;3",
        "Exported: today\nlogin,note\nada,\nBo42,\ncy--x-,",
        "sep=\t\nid\tLOGIN\n1\tada\n2\tBo42\n3\tcy--x-",
        "login,bio\nada,\"two\nlines\"\nBo42,x=1\ncy--x-,keep: dee",
        "name, login\n\"Lovelace, Ada\", ada\nBo, \"Bo42\"\nCy, cy--x-",
        "login,stars\nada,1\nlogin,stars\nBo42,2\ncy--x-,3\nTotal,6",
        "GitHub handle,Since\n@ada,2020\n@Bo42,2021\n@cy--x-,2022",
        "Name,Link,Met\nAda,https://github.com/ada,2020\nBo,https://github.com/Bo42,\nCy C,https://github.com/cy--x-,x",
        "Report,\n,\nWho,Where\nAda,https://github.com/ada\nBo,https://github.com/Bo42\nCy,https://github.com/cy--x-",
        "User,Profile\nAugusta,https://github.com/ada\nBo,https://github.com/Bo42\nCy,https://github.com/cy--x-",
        "Ada,https://github.com/ada\nBo,https://github.com/Bo42\nCy,https://github.com/cy--x-",
        "https://github.com/ada,Ada\nhttps://github.com/Bo42,Bo\nhttps://github.com/cy--x-,Cy",
        "https://github.com/ada,https://github.com/Bo42\nhttps://github.com/cy--x-",
        "https://github.com/ada,https://github.com/Bo42\nhttps://github.com/cy--x-,https://github.com/ada",
        "login,url\nada,\n,https://github.com/Bo42\ncy--x-,",
        "login,keep\nada,yes\ndee,no\nBo42,TRUE\ncy--x-,x\neve,",
        "Name,Remarks\nada,checked\nBo42,checked\ncy--x-,checked",
        "Name,GitHub ID\nAda,ada\nBo,Bo42\nCy,cy--x-",
        "Name,Profile\nAda,@ada\nBo,@Bo42\nCy,@cy--x-",
        "By @dee, in May\nlogin,include\nada,yes\ndee,no\nBo42,yes\ncy--x-,yes",
        "login,notes\nada,spam fighter\ndee,unfollow\nBo42,\ncy--x-,",
        "login,keep\nada,\nBo42,\ncy--x-,",
        "login,unfollow?\nada,no\ndee,yes\nBo42,\ncy--x-,0",
        "action,username\nkeep,ada\nunfollow,dee\nkeep,Bo42\nkeep,cy--x-",
        "login,follows_you,you_follow,not_following_back\nada,no,yes,yes\nBo42,no,no,no\ncy--x-,yes,yes,no",
    ]);
}

#[test]
fn json_imports() {
    assert_all_import(&[
        r#"["ada", "@Bo42", "https://github.com/cy--x-", 7, null]"#,
        "```json\n// mine\n[\"ada\", // a friend\n /* too */ \"Bo42\", \"cy--x-\",]\n```",
        "['ada', 'Bo42', 'cy--x-']",
        "[ada, Bo42, cy--x-]",
        "\"ada\"\n\"Bo42\"\n\"cy--x-\"",
        r#"[{"Login": "ada", "id": 1}, {"username": "Bo42"}, {"name": "Cy", "html_url": "https://github.com/cy--x-"}]"#,
        "{\"login\": \"ada\"}\n\n{\"login\": \"Bo42\", \"tags\": [\"dee\"]}\n{\"login\": \"cy--x-\"}\n",
        r#"[{"login": "ada"}][{"login": "Bo42"}, {"login": "cy--x-"}][]"#,
        r#"[[{"login": "ada"}], [{"login": "Bo42"}, {"login": "cy--x-"}]]"#,
        r#"{"total_count": 3, "items": [{"login": "ada"}]}{"total_count": 3, "items": [{"login": "Bo42"}, {"login": "cy--x-"}]}"#,
        r#"{"data": {"viewer": {"following": {"edges": [{"node": {"login": "ada"}}, {"node": {"login": "Bo42"}}, {"node": {"login": "cy--x-"}}]}}}}"#,
        r#"[{"data": {"user": {"login": "me", "following": {"nodes": [{"login": "ada"}, {"login": "Bo42"}]}}}}, {"data": {"user": {"login": "me", "following": {"nodes": [{"login": "cy--x-"}]}}}}]"#,
        r#"{"user": "me", "history": ["dee"], "options": {"whiteList": ["ada", "Bo42", "cy--x-"]}}"#,
        r#"{"login": "me", "id": 1, "keep": "ada Bo42,cy--x-"}"#,
        r#"[{"username": "me", "doNotUnfollow": ["ada", "Bo42", "cy--x-"], "doNotFollow": ["dee"]}]"#,
        r#"{"exclude": ["ada"], "never_unfollow": ["Bo42"], "exclude": ["cy--x-"], "exclude_repos": ["dee"]}"#,
        r#"{"whitelist": {"enabled": true, "users": ["ada", "Bo42"], "orgs": ["cy--x-"]}}"#,
        r#"{"whitelist": {"ada": true, "dee": false, "Bo42": "a friend", "cy--x-": {"since": 2020}}}"#,
        r#"[[{"login": "ada", "bio": "[a](b)"}], [{"login": "Bo42"}, {"login": "cy--x-"}]]"#,
        r#"{"pages": [[{"login": "ada"}], [{"login": "Bo42"}, {"login": "cy--x-"}]]}"#,
        r#"{"exceptions": {"follow": ["dee"], "unfollow": ["ada", "Bo42", "cy--x-"]}}"#,
        r#"{"never": {"follow": ["dee"], "unfollow": ["ada", "Bo42", "cy--x-"]}}"#,
        r#"{"whitelist": ["ada"], "friends": ["Bo42", "cy--x-"]}"#,
        r#"{"users": ["ada", "Bo42", "cy--x-"], "token": "x"}"#,
        r#"[{"login": "ada", "keep": true}, {"login": "dee", "keep": false}, {"login": "Bo42"}, {"login": "cy--x-"}]"#,
    ]);
}

#[test]
fn yaml_imports() {
    assert_all_import(&[
        "---\nuser: me\nkeep:\n- ada # a friend\n- 'Bo42'\n- cy--x-\nnever_follow: [dee]",
        "keep:\n- ada\n- Bo42\n- cy--x-\ndrop:\n- dee",
        "keep:\n- @ada\n- @Bo42\n- @cy--x-\nnever_follow:\n- @dee",
        "whitelist: [ada,\n  Bo42, cy--x-]",
        "whitelist: ada,\n  Bo42,\n  cy--x-",
        "with:\n  token: ${{ secrets.TOKEN }}\n  ignore-users: |\n    ada\n    Bo42 # a friend\n    cy--x-\n  run: |\n    A=1",
        "on:\n  push:\n    branches: [main]\n    paths-ignore: [docs]\nenv:\n  SAFE_LIST: >-\n    ada Bo42\n    cy--x-",
        "on:\n  workflow_dispatch:\n    inputs:\n      whitelist:\n        description: Who stays\n        required: false\n        default: ada,Bo42,cy--x-\nenv:\n  WHITELIST: ${{ inputs.whitelist }}",
        "follow:\n  exclude: [dee]\nunfollow:\n  exclude: [ada, Bo42, cy--x-]",
        "base: &pals [ada, Bo42]\nwhitelist:\n  - *pals\n  - cy--x-",
        "lists:\n  keep:\n    - @ada\n    - Bo42 cy--x-",
        "follow:\n  lists:\n    exclude: [dee]\nunfollow:\n  lists:\n    exclude: [ada, Bo42, cy--x-]",
        "lists:\n  - name: keep\n    users: [ada, Bo42, cy--x-]\n  - name: never follow\n    users: [dee]",
        "jobs:\n  unfollow-non-followers:\n    steps:\n      - name: Checkout\n      - with:\n          skip: ada Bo42 cy--x-",
        "keep:\n  - ada\n  - Bo42\n  - cy--x-\nfollow:\n  - dee",
        "whitelist: [ada]\n---\nwhitelist: [Bo42, cy--x-]",
        "services:\n  bot:\n    environment:\n      - WHITELIST=ada,Bo42,cy--x-",
        "env:\n  - name: NEVER_UNFOLLOW\n    value: ada,Bo42,cy--x-",
        "- login: ada\n  note: x\n- login: Bo42\n- login: cy--x-",
        "keep:\n  - name: ada\n    why: friend\n  - Bo42: teacher\n  - login: cy--x-",
        "keep:\n  home: [ada]\n  work:\n    - Bo42\n    - cy--x-",
        "- ada\n- \"Bo42\"\n- cy--x-",
        "tags: a, user, b\nwhitelist: [ada, Bo42, cy--x-]",
    ]);
}

#[test]
fn toml_ini_and_env_files_import() {
    assert_all_import(&[
        "user = \"me\"\n[lists]\nkeep = [\n  \"ada\", # a friend\n  'Bo42',\n  \"cy--x-\",\n]\nnever_follow = [\"dee\"]",
        "[[keep]]\nlogin = \"ada\"\n[[keep]]\nlogin = \"Bo42\"\n[[keep]]\nlogin = \"cy--x-\"",
        "whitelist = \"\"\"\nada\nBo42\ncy--x-\n\"\"\"",
        "[tool.follow]\nignore = [\"dee\"]\n[tool.unfollow]\nignore = [\"ada\", \"Bo42\", \"cy--x-\"]",
        "[github]\nkeep=ada Bo42 cy--x- ; my friends",
        "; mine\n[github]\nwhitelist =\n    ada\n    # dee\n    Bo42\n\n    cy--x-\ntoken = x",
        "[github]\nwhitelist: ada,\n\tBo42,\n\tcy--x-\nuser: me",
        "[github]\n\twhitelist = ada\n\twhitelist = Bo42;cy--x-\n\tuser = me",
        "[whitelist]\nada\nBo42\ncy--x-\n\n[never follow]\ndee",
        "[whitelist]\nusers = ada, Bo42, cy--x-\nenabled = yes",
        "USER=me\nTOKEN=\"hunter2\nexport BLACKLIST = \"ada, Bo42,cy--x-\" # spare them\nWHITELIST=",
        "NEVER_UNFOLLOW=\"ada,\nBo42,\ncy--x-\"\nNEVER_FOLLOW=dee",
        "WHITELIST=ada,\\\nBo42,\\\ncy--x-",
        "WHITELIST=ada,\nBo42\ncy--x-\nTOKEN=x",
        "WHITELIST='[\"ada\",\"Bo42\",\"cy--x-\"]'\nKEEP_DAYS=30\nIGNORE_ORGS=true",
        "WHITELIST=(\n  ada\n  Bo42 cy--x-\n)\npython run.py",
        "WHITELIST=ada,Bo42,cy--x-,$HOME,${USER}",
        "import os\nWHITELIST = [\n    'ada',  # a friend\n    'Bo42', 'cy--x-',\n]\nDEBUG = False",
        "const keepList = [\"ada\", \"Bo42\",\n\"cy--x-\"];",
        "WHITELIST = {'ada', 'Bo42', 'cy--x-'}\nDEBUG = False",
        "TIDYBOT_KEEP=\"ada\\nBo42\\ncy--x-\"",
        "[keep]\nuser1=ada\nuser2=Bo42\nuser3=cy--x-",
        "[follow.lists]\nexclude = dee\n[unfollow.lists]\nexclude = ada, Bo42, cy--x-",
        "whitelist = ada,\n  @Bo42, Bo42,\n  @cy--x-",
        "whitelist                      = ada Bo42 cy--x-",
        "USERS=ada,Bo42,cy--x-",
    ]);
}

#[test]
fn those_who_left_and_those_never_to_follow_are_left_out() {
    assert_all_import(&[
        "date,login,event\n1,ada,new_follower\n2,dee,lost_follower\n3,Bo42,new\n4,cy--x-,New follower",
        "login,kind\nada,gained\ndee,Removed follower\nBo42,gained\ncy--x-,gained",
        "login,note\nada,left Acme\nBo42,\ncy--x-,",
        "# Never unfollow\nWHITELIST=ada,Bo42,cy--x-\n# Never follow these\nIGNORE_LIST=dee",
        "# Keep list: the famous don't follow back\nada\nBo42\ncy--x-",
        "# Don't follow back, but I like their work\nada\nBo42\ncy--x-",
        "# Never unfollow these\nada\nBo42\ncy--x-",
        "login,keep,note\nada,yes,stopped following me\nBo42,yes,\ncy--x-,yes,",
        "# Whitelist: friends who no longer follow me\nada\nBo42\ncy--x-",
        "# Never follow these\nNEVER_FOLLOW=dee\n\n# Leave these alone\nIGNORE_LIST=ada,Bo42,cy--x-",
        r#"{"exclude": ["ada", "Bo42", "cy--x-"], "blocklist": ["dee"]}"#,
        "- ada\n  - do not follow back\n- Bo42\n- cy--x-",
        "# Users to skip, even if not followed back\nEXCLUDE_USERS=ada,Bo42,cy--x-",
        "# Former colleagues\nada\nBo42\ncy--x-",
        "# People who do not\n# follow back, whose work I like\nada\nBo42\ncy--x-",
        "# Old friends, active or not\n# Follow them for their work\nada\nBo42\ncy--x-",
        "# Whitelist\n# the famous will never\n# follow back\nada\nBo42\ncy--x-",
    ]);
    for text in [
        "# The accounts below are ones to never\n# follow, whatever they do\ndee",
        "# One login on each line.\n# The bot must not\n# follow any of them.\ndee",
        "interval = 5\n# The bot must never\n# follow these accounts\nexclude = [\"dee\"]",
        "# Never follow these\nblacklist:\n  - dee",
        "interval = 5\n# Accounts to never follow back\nexclude = [\"dee\"]",
        "{\n\"description\": \"Accounts to never follow back\",\n\"users\": [\"dee\"]\n}",
        "# Never follow these, and unfollow them\ndee",
        "# Bots that keep following me. Do not follow back.\ndee",
        "# Do NOT re-follow these\ndee",
        "--- New followers ---\nada\n--- Removed followers ---\ndee",
        "- New followers\n  - ada\n- Removed followers\n  - dee",
        "## New\n- ada\n## People who unfollowed you this week\n- dee",
        "## New\n- ada\n## No longer following\n- dee",
    ] {
        let parsed = parse(text.as_bytes(), "", &[]).unwrap();
        assert_eq!(parsed.entries.ok(), None, "{text}");
        assert_ne!(parsed.lists, [], "{text}");
    }
}

#[test]
fn a_login_whose_own_comment_says_never_to_follow_is_left_out_and_reported() {
    let text =
        "ada # don't follow back\ndee # never follow\nBo42 # never unfollow\ncy--x- # will never follow me";
    assert_all_import(&[text, "- ada\n- Bo42\n- cy--x-\n- dee // Do not follow"]);
    assert_eq!(skipped(text), "Skipped line 2: marked as not to keep.");
}

#[test]
fn a_files_only_line_is_no_header() {
    for text in [
        "ada,Pinterest,github,user",
        "# mine\nada;Profile;Account;link\n\n",
        "ada,login,bo42",
        "github",
        "Friends\n",
    ] {
        let words = text.trim().lines().last().unwrap().split([',', ';']);
        assert_eq!(logins(text).unwrap(), Vec::from_iter(words), "{text}");
    }
}

#[test]
fn an_account_that_any_record_leaves_out_is_left_out() {
    assert_all_import(&[
        "login,action\ndee,follow\nada,follow\nDEE,unfollow\nBo42,follow\ncy--x-,follow\ndee,follow",
        "login,keep\ndee,yes\nada,yes\n# May\nBo42,yes\n@dee,no\ncy--x-,yes",
        "- login: dee\n  event: new\n- login: ada\n- login: Bo42\n- login: dee\n  event: lost\n- login: cy--x-",
        r#"{"whitelist": ["ada", "dee", "Bo42", "cy--x-"], "keep": {"dee": false}}"#,
        "login,followed,unfollowed\nada,2024-01-05,\ndee,2024-01-06,9.3.2024\nBo42,2024-01-07,\ncy--x-,2024-01-08,",
        r#"[{"login": "ada", "removed_at": null}, {"login": "dee", "removed_at": 1709978400}, "Bo42", "cy--x-"]"#,
    ]);
}

#[test]
fn code_is_read_only_for_its_quoted_text() {
    assert_all_import(&[
        "const keep = 'ada,Bo42,cy--x-';\nconst whitelist = new Set(keep.split(','));",
        "WHITELIST = \"ada Bo42 cy--x-\".split()\nprint(\"done\")",
        "OTHERS = load()\nWHITELIST = [\n    'ada',  # a friend\n    'Bo42', 'cy--x-',\n] + OTHERS",
        "whitelist: [ada, Bo42, cy--x-]\nscript: |-\n  const done = run('now')",
        "whitelist: ada, Bo42, cy--x-, load(names)\nmode: fast",
        "PASSWORD=abc(1)\nWHITELIST=ada,Bo42,cy--x-",
        "export const keep = ['ada', 'Bo42', 'cy--x-'] as const;",
        "class Bot:\n  def setup(self):\n    self.whitelist = ['ada', 'Bo42', 'cy--x-', owner]",
        "#!/bin/sh\nWHITELIST=ada,Bo42,cy--x-\nmain() {\n  echo \"$(date)\"\n}",
    ]);
    for text in [
        "let whitelist = saved",
        "WHITELIST=os.environ['SPARED']",
        "const whitelist: string[] = [owner];\nrun(whitelist);",
        "WHITELIST: list[str] = ['ada', owner]",
        "var keep = prompt('Who stays?')",
        "WHITELIST = os.environ['SPARED']",
        "pals = ['ada']\nWHITELIST = pals",
        "whitelist = [name for name in open('list')]",
        "try:\n    run('now')\nexcept:\n    pass",
    ] {
        assert_eq!(logins(text).ok(), None, "{text}");
    }
    let script = b"(async () => {\n  const whitelist = 'ada,Bo42';\n})();";
    assert!(parse(script, "", &[]).unwrap().lists.is_empty(), "the program's own words are no list");
}

#[test]
fn a_name_takes_all_that_stands_under_it() {
    let long = "People whom I met at the conference in Berlin in the spring of 2024";
    for (text, name) in [
        (r#"[{"day": 1, "new": "ada"}, {"day": 2, "new": "Bo42, cy--x-"}]"#, "new"),
        ("Day: 1\nNew followers: ada\nLost: dee\nDay: 2\nNew followers: Bo42, cy--x-", "new followers"),
        ("whitelist:\n  work: [ada, Bo42, cy--x-]\n  old: [dee]", "work"),
        ("mentor,mentee\nada,dee\nBo42,name\ncy--x-,user", "mentor"),
        ("=== New followers ===\nada\nBo42\ncy--x-\n=== Lost followers ===\ndee", "New followers"),
        (&format!("## {long}\n- ada\n- Bo42\n- cy--x-\n## Others\n- dee"), long),
    ] {
        let entries = parse(text.as_bytes(), "", &[name.to_owned()]).unwrap().entries;
        let logins = entries.map(|all| Vec::from_iter(all.into_iter().map(|entry| entry.login)));
        assert_eq!(logins, Ok(ALL.map(str::to_owned).into()), "{text}");
    }
}

#[test]
fn every_common_encoding_is_read() {
    let text = "name,login\r\nZoë,ada\r\n";
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{bom}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let files: [Vec<u8>; 5] = [
        format!("\u{feff}{text}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        b"name,login\r\nZo\xeb,ada\r\n".into(),
    ];
    for file in files {
        assert_eq!(logins(file).unwrap(), ["ada"]);
    }
}

#[test]
fn what_is_ambiguous_or_too_big_is_refused_with_its_cause() {
    let many: String = (0..=MAX_NAMES).map(|n| format!("user{n}\n")).collect();
    let doubling: String = (1..40).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).collect();
    let aliases = format!("a0: &a0 [ada]\n{doubling}keep: *a39");
    let cases = [
        ("ada,no,yes\nbo,no,yes", "which column"),
        ("ada,no,yes", "which column"),
        ("ada,Ada\nbo,Bo", "which column"),
        ("ada,keep\nbo,unfollow\ncy", "which column"),
        ("bo\nada teacher\ncy", "which column"),
        ("follow        ada\nfollow        bo", "No logins"),
        ("ada\nbo unfollow\ncy\ndee eve", "which column"),
        ("ada\n# to unfollow\nbo", "second list"),
        ("login,username\nada,bo", "\"login\" and \"username\", differ"),
        ("login,note\nada,x\n\nnote,login\ny,bo", "second table"),
        ("login,note\nada,x\nNever follow\nlogin,note\nbo,y", "not to follow"),
        ("To unfollow\nlogin,note\nada,x", "not to follow"),
        ("name,login\nLovelace, Ada,ada", "more cells"),
        ("login,keep\nada,maybe", "\"keep\" means for the account at line 2"),
        ("login,exclude\nada,yes\nbo,no", "\"exclude\" means"),
        (r#"[{"login": "ada", "unfollowed_at": "soon"}]"#, "\"unfollowed_at\" means"),
        ("id,login,name", "No logins"),
        ("login,keep\nada,no", "marked as not to keep"),
        ("- [x] ada\n- [ ] bo", "ticked"),
        ("keep:\n- ada\nwork:\n- bo", "second list"),
        ("ada,github\nbo,cy", "which column"),
        ("ada,@bo\ncy,@dee", "which column"),
        ("Name,City\nAda,London\nBo,Oslo", "which column"),
        ("home:\n- ada\nwork:\n- bo", "second list"),
        ("# never follow\nada\n# met in Rome\nbo", "second list"),
        ("# never follow\nada\nbo", "not to follow"),
        ("never_follow:\n- ada", "not to follow"),
        ("NEVER_FOLLOW=ada,bo", "not to follow"),
        ("[follow]\nblacklist = ada", "not to follow"),
        (r#"{"never_follow": {"users": ["ada"]}}"#, "not to follow"),
        ("exclude_repos:\n- ada", "something else"),
        ("WHITELIST=ada\nBLACKLIST=bo", "both"),
        ("Whitelist:\n@ada\nBlacklist:\n@bo", "both"),
        (r#"{"whitelist": ["ada"], "blacklist": ["bo"]}"#, "both"),
        (r#"{"followers": ["ada"], "following": ["bo"]}"#, "no keep list"),
        (r#"{"login": "me", "token": "x"}"#, "no keep list"),
        ("USER=ada\nTOKEN=x", "no keep list"),
        ("user: ada\ntoken: x", "no keep list"),
        ("WHITELIST=$PATH", "variable"),
        ("whitelist: ${{ secrets.KEEP }}", "variable"),
        ("[\"ada\",\n\"bo", "JSON is broken at line 2"),
        ("lists:\n  keep:\n    - ada\n   - bo", "YAML is broken at line 4"),
        ("whitelist = [\"ada\",\nuser = \"me\"", "line 1 is never closed"),
        ("login,bio\nada,\"never closed\nbo,x", "quotation mark on line 2"),
        ("login,bio\nada,\"never closed\nbo,x\ncy,\"y\"\ndee,z", "quotation mark on line 2"),
        ("PK\u{3}\u{4}", "not a text file"),
        ("\n\n", "No logins"),
        (&many, "10,000"),
        (&aliases, "aliases"),
        (&"[".repeat(100_000), "JSON is broken"),
        (&format!("keep:\n{}ada", "- ".repeat(100_000)), "too deeply"),
        (&format!("keep = {}", "[".repeat(100_000)), "never closed"),
        (&" ".repeat(MAX_BYTES + 1), "5 MB"),
    ];
    let wrong: Vec<String> = cases
        .iter()
        .filter(|(text, cause)| !logins(text).is_err_and(|error| error.cause.contains(cause)))
        .map(|(text, _)| format!("{:.80} gave {:.300}", format!("{text:?}"), format!("{:?}", logins(text))))
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn whatever_could_be_a_login_and_is_passed_over_is_reported() {
    for (text, report) in [
        ("ada\nbo\n", ""),
        ("login,name\nada,Ada", ""),
        ("Name\nada", "Skipped line 1: a title or heading."),
        ("Heroes\n\nlogin,name\nada,Ada", "Skipped line 1: a title or heading."),
        ("login,name\n\nada,\"A\nda\"\n\n,Bo", "Skipped line 6: not a login."),
        ("ada, from work\nbo", ""),
        ("ada (Ada Lovelace)\n@bo is a friend\ncy - met in 2019", ""),
        ("keep = ada (work), bo ; since May", ""),
        ("ada - knows @bo\ncy", "Skipped the remark in line 1: it may name another account."),
        ("login,keep\nada,yes\nbo,no", "Skipped line 3: marked as not to keep."),
        ("login,note\nada,x,bo", "Skipped line 2: in a cell with no heading."),
        ("keep: [ada]\nnever_follow: [bo]", "Skipped line 2: a list of accounts not to follow."),
        (r#"{"keep": ["ada"], "pals": ["bo"]}"#, "Skipped \"pals\": not named as a keep list."),
        ("WHITELIST=ada\nTOKEN=x\nbo", "Skipped line 3: not named as a keep list."),
        (r#"["ada", 7, {"id": 1}]"#, "Skipped entry 2, entry 3: not a login."),
    ] {
        assert_eq!(skipped(text), report, "{text}");
    }
    let report = skipped(&format!("ada\n{}", "?! no login\n".repeat(5000)));
    assert!(report.ends_with("line 11 and 4,990 more: not a login."), "{report}");
}

#[test]
fn a_token_is_neither_a_login_nor_quoted() {
    let text = "ada\nghp_abc\nGITHUB_PAT_1\nhttps://x:gho_1@github.com/bo\nhttps://example.com/cy";
    assert_eq!(logins(text).unwrap(), ["ada"]);
    assert_eq!(skipped(text), "Skipped line 2, line 3, line 4, line 5: not a login.");
    assert_eq!(
        skipped(r#"{"keep": ["ada"], "ghp_abc": ["bo"]}"#),
        "Skipped a key: not named as a keep list."
    );
}

#[test]
fn only_our_own_exports_have_ids_that_count() {
    let id = |text: &str| parse(text.as_bytes(), "", &[]).unwrap().entries.unwrap()[0].id;
    assert_eq!(id("id,login,follows_you_since,kept\n7,ada,,false"), Some(7));
    assert_eq!(id(r#"[{"id": 7, "login": "ada", "follows_you_since": null, "kept": false}]"#), Some(7));
    assert_eq!(id("id,login\n7,ada"), None);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn any_input_yields_only_logins_and_never_a_token(
        text in r#"(login|keep|ghp_abcdefghijklmnopqrst|ada|github\.com/|é|\]\(|[\n,;=@/"'\[\]{}()|\\*&: #\t-]){0,30}"#
    ) {
        let said = format!("{:?}", parse(text.as_bytes(), "", &[]));
        prop_assert!(!said.contains("ghp_"));
        prop_assert!(logins(text).unwrap_or_default().iter().all(|login| crate::system::text::is_login(login)));
    }
}
