//! Everything the page can ask for. `bindings` turns these signatures into the page's types.

use follow_sync_core::*;
use serde_json::Value;
use tauri::{Manager, State};

use crate::data_folder::DataFolder;
use crate::page::{ListIds, Reopening};
use crate::shell::{AppStatus, Shell};
use crate::sign_in::SignInStep;
use crate::{browser, dialogs};

macro_rules! commands {
    ($shell:ident; $($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)+) => {
        $(
            #[tauri::command]
            async fn $name($shell: State<'_, Shell>, $($argument: $type),*) -> Result<$output> {
                $body
            }
        )+

        pub fn handler() -> impl Fn(tauri::ipc::Invoke) -> bool {
            tauri::generate_handler![$($name),+]
        }

        #[cfg(test)]
        pub fn describe(bindings: &mut crate::bindings::Bindings) {
            $(
                let arguments = [$((stringify!($argument), bindings.name::<$type>())),*];
                bindings.command::<$output>(stringify!($name), &arguments);
            )+
        }
    };
}

/// The most rows that the page can have at once: the largest page size, and a few on either side.
const MAX_ROWS: usize = 600;

fn at_most_a_page<Id>(ids: &[Id]) -> &[Id] {
    &ids[..ids.len().min(MAX_ROWS)]
}

commands! {
    shell;

    status() -> AppStatus = shell.status().await;
    set_setting(key: SettingKey, value: Value) -> () = shell.engine().await?.set_setting(key, value);
    set_start_at_login(on: bool) -> () = shell.set_start_at_login(on);
    set_demo(on: bool) -> () = shell.set_demo(on).await;
    open_link(link: Link, gist: Option<bool>) -> () = browser::open(&shell.engine_choosing(gist).await?.address(&link)?);
    open_release() -> () = shell.open_release().await;
    remember_view(view: Value) -> () = shell.page.remember_view(view);
    page_ready() -> Reopening = {
        shell.finish_note_drafts().await;
        Ok(shell.page.ready())
    };

    look_up_username(host: String, login: String) -> LookPlan = {
        let engine = shell.engine().await?;
        shell.sign_in.unless_cancelled(engine.look_up_username(&engine.host(&host)?, &login)).await
    };
    add_look_only(host: String, login: String, gist: Option<bool>) -> LookPlan = {
        let engine = shell.engine_choosing(gist).await?;
        shell.sign_in.unless_cancelled(engine.add_look_only(&engine.host(&host)?, &login)).await
    };
    sign_in_with_token(host: String, token: String, gist: Option<bool>) -> () = {
        let engine = shell.engine_choosing(gist).await?;
        shell.sign_in.unless_cancelled(engine.sign_in_with_token(&engine.host(&host)?, &token)).await
    };
    sign_in_with_github_cli(host: String, gist: Option<bool>) -> () = {
        let engine = shell.engine_choosing(gist).await?;
        shell.sign_in.unless_cancelled(engine.sign_in_with_github_cli(&engine.host(&host)?)).await
    };
    own_oauth_app(host: String) -> Option<String> = {
        let engine = shell.engine().await?;
        engine.own_oauth_app(&engine.host(&host)?)
    };
    has_oauth_app(host: String) -> bool = {
        let engine = shell.engine().await?;
        engine.has_oauth_app(&engine.host(&host)?)
    };
    set_oauth_app(host: String, id: String, secret: String) -> () = {
        let engine = shell.engine().await?;
        engine.set_oauth_app(&engine.host(&host)?, OauthApp::new(&id, Some(&secret))?).await
    };
    begin_sign_in(host: String, access: Access, gist: Option<bool>) -> Option<SignInStep> =
        shell.sign_in.begin(shell.engine_choosing(gist).await?, &host, access).await;
    await_sign_in() -> () = shell.sign_in.finished().await;
    paste_sign_in_address(address: String) -> () = shell.sign_in.paste_address(address).await;
    cancel_sign_in() -> () = shell.sign_in.cancel().await;
    finish_sign_in(remember: bool) -> () = shell.engine().await?.finish_sign_in(remember).await;
    switch_account(key: String) -> () = shell.engine().await?.switch_account(&key).await;
    sign_out(erase: bool) -> () = shell.engine().await?.sign_out(erase).await;
    prepare_to_remove_data() -> Vec<String> = shell.network().await?.prepare_to_remove_data().await;
    reconnect() -> () = shell.reconnect().await;

    sync(mode: SyncMode) -> () = shell.sync(mode).await;
    cancel_sync() -> () = shell.network().await.map(|network| network.cancel_sync());
    doctor() -> Vec<Finding> = shell.network().await?.doctor().await;
    delete_gist() -> () = shell.engine().await?.delete_gist().await;
    make_gist_afresh() -> () = shell.network().await?.make_gist_afresh().await;

    back_up() -> Option<String> = dialogs::back_up(&shell).await;
    choose_backup() -> bool = Ok(dialogs::choose_file(&shell, "Restore a backup").await);
    preview_restore() -> RestoreReport = shell.network().await?.preview_restore(&Backup::open(&dialogs::chosen_file()?)?);
    restore(account: Option<String>) -> RestoreReport =
        shell.network_of(account).await?.restore(&Backup::open(&dialogs::chosen_file()?)?).await;
    dismiss_notice(kind: NoticeKind) -> () = shell.engine().await?.dismiss_notice(kind);
    show_data_folder() -> () = browser::show_folder(&shell.engine().await?.config().data_dir);
    show_logs() -> () = browser::show_folder(&logging::folder(shell.app().state::<DataFolder>().path()));

    list_ids(query: ListQuery, known: Option<u64>) -> ListIds =
        Ok(shell.page.list_ids(shell.network().await?.all_ids(&query)?, known));
    rows(list: ListName, ids: Vec<AccountId>) -> Vec<Row> = shell.network().await?.rows_for(list, at_most_a_page(&ids));
    select_all(query: ListQuery) -> Selection = shell.network().await?.select_all_afresh(&query).await;
    unjudged(query: ListQuery) -> Vec<Unjudged> = shell.network().await?.unjudged(&query);
    count_unsorted(list: ListName, sort: Sort) -> usize = shell.network().await?.count_unsorted(list, sort);
    followed_ghosts() -> Vec<AccountId> = shell.network().await?.followed_ghosts();
    history_line_ids(query: HistoryQuery) -> HistoryLineIds = shell.network().await?.history_line_ids(&query);
    history_lines(query: HistoryQuery, ids: Vec<HistoryLineId>) -> Vec<HistoryLine> =
        shell.network().await?.history_lines_among(&query, at_most_a_page(&ids));
    mark_history_seen(mark: i64) -> () = shell.network().await?.mark_history_seen(mark);
    unjudged_in_history(query: HistoryQuery) -> Vec<Unjudged> = shell.network().await?.unjudged_in_history(&query);
    report(period: Period, limits: ReportLimits) -> PeriodReport = shell.network().await?.report(period, limits);
    note_look(account: Option<String>) -> Option<Bookmark> = shell.network_of(account).await?.note_look();
    person(id: AccountId) -> Person = shell.network().await?.person(id);
    refresh_person(id: AccountId) -> Person = shell.network().await?.refresh_person(id).await;
    page_of_unknown_activity(query: ListQuery, offset: usize, limit: usize) -> Page<Row> =
        shell.network().await?.page(&query.with_unknown_activity(), offset, limit.min(MAX_ROWS));
    check_activity(ids: Vec<AccountId>) -> usize = shell.network().await?.check_activity(&ids).await;
    search_github(text: String) -> Vec<AccountId> = shell.network().await?.search_github(&text).await;

    set_kept(account: Option<String>, ids: Vec<AccountId>, kept: bool) -> KeepReport =
        shell.network_of(account).await?.set_kept(&ids, kept);
    set_dismissed(account: Option<String>, ids: Vec<AccountId>, dismissed: bool) -> KeepReport =
        shell.network_of(account).await?.set_dismissed(&ids, dismissed);
    set_note(account: Option<String>, id: AccountId, text: String) -> () = shell.network_of(account).await?.set_note(id, &text);
    save_note_draft(account: Option<String>, id: AccountId, text: String, replacing: String) -> () =
        shell.network_of(account).await?.save_note_draft(id, &text, &replacing);
    finish_note_drafts(account: Option<String>) -> () = shell.network_of(account).await?.finish_note_drafts();
    choose_import_file() -> bool = Ok(dialogs::choose_file(&shell, "Import a keep list").await);
    preview_import_text(text: String, from: Vec<String>) -> ImportOutcome =
        shell.network().await?.preview_keep_lists(text.as_bytes(), &from).await;
    preview_import_file(from: Vec<String>) -> ImportOutcome =
        shell.network().await?.preview_keep_lists(&Network::read_keep_file(&dialogs::chosen_file()?)?, &from).await;
    export_list(query: ListQuery, format: ExportFormat) -> Option<String> =
        dialogs::export(&shell, query.list.name(), format, |network, out| network.export_list(&query, format, out)).await;
    export_accounts(ids: Vec<AccountId>, format: ExportFormat) -> Option<String> =
        dialogs::export(&shell, "found-on-github", format, |network, out| network.export_accounts(&ids, format, out)).await;
    export_history(query: HistoryQuery, format: ExportFormat) -> Option<String> =
        dialogs::export(&shell, "history", format, |network, out| network.export_history_matching(&query, format, out)).await;

    act(account: Option<String>, action: Action, id: AccountId, list: Option<ListName>) -> BatchId =
        shell.network_of(account).await?.act(action, id, list);
    take_back(account: Option<String>, id: BatchId) -> Option<BatchId> = shell.network_of(account).await?.take_back(id).await;
    preview(targets: Targets) -> Preview = shell.network().await?.preview(targets).await;
    edit_preview(id: BatchId, accounts: Vec<AccountId>, choice: PreviewChoice) -> Preview =
        shell.network().await?.edit_preview(id, &accounts, choice);
    close_preview(id: BatchId) -> () = shell.network().await?.close_preview(id);
    start_batch(id: BatchId) -> () = shell.network().await?.start_batch(id);
    pause_batch(id: BatchId) -> () = shell.network().await?.pause_batch(id);
    cancel_batch(id: BatchId) -> () = shell.network().await?.cancel_batch(id);
    dismiss_result(id: BatchId) -> () = shell.network().await.map(|network| network.dismiss_result(id));
    refresh_blocked() -> Blocking = shell.network().await?.refresh_blocked().await;
    finish_unblocks() -> Vec<String> = shell.network().await?.finish_unblocks().await;
    batches(limit: usize) -> Vec<Batch> = shell.network().await?.batches(limit.min(MAX_ROWS));
    batch_items(id: BatchId, state: Option<ItemState>, offset: usize, limit: usize) -> Page<BatchItem> =
        shell.network().await?.batch_items(id, state, offset, limit.min(MAX_ROWS));
}
