import { type ArgumentTable, words } from '../../php/program/flow/class-arguments.js';

/*
 * WordPress 6.1 reads the name of a plug-in's class in these places, and in no other:
 * - WP_Widget::__construct(): widgets.ts.
 * - WP_List_Table::_js_vars(), and the nonces of the tables for comments and themes: list-tables.ts.
 * - The `classname` of a sidebar widget, WP_Ajax_Response::add(), and what it serializes: handed-objects.ts.
 * - wp_debug_backtrace_summary(), and the texts of a few notices.
 * Hooks, register_widget() and register_uninstall_hook() file a class under the string that they are given, and the
 * migration keeps that string. An object they file under its id. Who else gets it from a hook: listeners.ts.
 */

const META_TYPES = ['post', 'user', 'term', 'comment', 'site'];
export const metaFunctions = (verb: string): string[] => META_TYPES.map((type) => `${verb}_${type}_meta`);

export const STORES: ArgumentTable = {
  0: ['maybe_serialize'],
  1: words(`add_option, update_option, add_site_option, update_site_option, set_transient, set_site_transient,
    set_theme_mod, wp_cache_add, wp_cache_set, wp_cache_replace`),
  2: [
    ...words('add_network_option, update_network_option, add_blog_option, update_blog_option, update_user_option'),
    ...metaFunctions('add'),
    ...metaFunctions('update'),
  ],
  3: words('add_metadata, update_metadata'),
};

/** The arguments that are found again by their serialized text, or by its hash. */
export const MATCHES_SERIALIZED: ArgumentTable = {
  1: words('wp_next_scheduled, wp_get_scheduled_event, wp_get_schedule, wp_clear_scheduled_hook'),
  2: [...words('wp_schedule_single_event, wp_unschedule_event'), ...metaFunctions('delete')],
  3: [...words('wp_schedule_event, wp_reschedule_event, delete_metadata'), ...metaFunctions('update')],
  4: ['update_metadata'],
};

/** Patterns. Each takes a callback, or an object that it only calls, tests, or reads the public properties of. */
const FUNCTIONS = `
  (add|remove|has)_(action|filter)  do_action(_ref_array|_deprecated)?  apply_filters(_ref_array|_deprecated)?
  register_(activation|deactivation|uninstall)_hook  add_shortcode  add_feed  add_meta_box  do_meta_boxes
  add_(menu|submenu|options|management|theme|plugins|users|dashboard|posts|media|links|pages|comments)_page
  add_settings_(section|field)  register_setting  register_importer  add_theme_support  wp_add_dashboard_widget
  (register|unregister|the)_widget  is_active_widget  (wp_)?register_(sidebar_widget|widget_control)
  register_(post_type|taxonomy|block_type(_from_metadata)?|(post_|term_)?meta|rest_route|rest_field)
  wp_embed_register_handler  wp_register_sitemap_provider  wp_iframe  wp_editor  wp_die  is_wp_error
  wp_nav_menu  wp_page_menu  wp_(list|dropdown)_(pages|categories)  wp_list_comments  wp_terms_checklist
  wp_category_checklist  walk_(nav_menu|page|page_dropdown|category|category_dropdown)_tree
  wp_json_encode  wp_send_json(_success|_error)?  rest_ensure_response  rest_do_request  wp_parse_args
  wp_list_(pluck|filter)  wp_filter_object_list  map_deep  wp_(un)?slash  stripslashes_deep
  (current_)?user_can  get_template_part  load_template  locate_template  set_query_var
  esc_(html|attr|url|textarea|js)  wp_kses(_post)?  sanitize_(text_field|key|title)  absint
  dynamic_sidebar  wp_render_widget  wp_debug_backtrace_summary
  ->add_(control|section|panel|setting|partial|help_tab|node|data)  ->register_(control|section|panel)_type
  _doing_it_wrong  _deprecated_(function|argument|constructor|hook)`;

/** These take texts and ids. A key of a list that also holds callbacks may look as if it carried their objects. */
const PLAIN_FUNCTIONS = `
  __  _[enx]  _[en]x  esc_(html|attr)_(_|e|x)  esc_(url_raw|sql)  sanitize_(email|file_name|html_class|textarea_field|user)
  get_(post|user|term|comment|site)_meta  (get_metadata|metadata_exists)  (get|delete)_(site_)?(option|transient)
  get_theme_mod  wp_cache_(get|delete)  (did|doing)_(action|filter)  remove_all_(actions|filters)
  wp_(create|verify)_nonce  wp_nonce_(field|url)  check_(admin|ajax)_referer  checked  selected  disabled
  wp_(enqueue|register|dequeue|deregister)_(script|style)  wp_add_inline_(script|style)  (add|remove)_query_arg
  (admin|home|site|plugins|rest)_url  wp_(safe_)?redirect  wp_mail  wp_strip_all_tags  wpautop  trailingslashit
  get_(post|posts|post_type|post_status|post_field|permalink|the_title|term|terms|term_by|the_terms|user_by|userdata|users)
  (post_type|taxonomy|term|shortcode)_exists  wp_(get|set)_(object|post)_terms  (do|remove)_shortcode  shortcode_atts
  add_settings_error  settings_fields  do_settings_sections  submit_button  remove_(meta_box|menu_page|submenu_page)`;

const CORE_WIDGETS = `WP_Nav_Menu_Widget|WP_Widget_(Archives|Block|Calendar|Categories|Custom_HTML|Links|Media_(Audio|Gallery|Image|Video)|Meta|Pages|RSS|Recent_(Comments|Posts)|Search|Tag_Cloud|Text)`;
/** These give WP_Widget an id of their own. */
export const NAMED_WIDGET = new RegExp(`^(${CORE_WIDGETS})$`, 'i');

/** The same for the classes that plug-ins extend or hand objects to. */
const CLASSES = `
  WP_Widget(_Media|_Factory)?  ${CORE_WIDGETS}
  WP_((Posts|Media|Terms|Users|Links|Plugins|Plugin_Install|MS_(Sites|Themes|Users)|(Post_)?Comments|Themes|Theme_Install)_)?List_Table
  Walker(_(Nav_Menu(_Edit|_Checklist)?|Page(Dropdown)?|Category(Dropdown|_Checklist)?|Comment))?
  WP_REST_((Posts|Attachments|Revisions|Autosaves|Blocks|Terms|Taxonomies|Users|Comments|Settings|Search|(Post|Widget)_Types)_)?Controller
  WP_REST_(Request|Response|Server|(Post_|Term_)?Search_Handler|((Post|Term|User|Comment)_)?Meta_Fields)
  WP_Customize_((Color|Media|Upload|Image|Cropped_Image|Code_Editor|Date_Time)_)?Control
  WP_Customize_(Manager|Setting|Section|Panel|Partial|Selective_Refresh)
  WP_((User|Term|Comment|Meta|Tax|Date|Site|Network)_)?Query  WP_(Error|User|Hook|HTTP_Response|Ajax_Response|Admin_Bar)
  WP_(Importer|Scripts|Styles|Dependencies|Session_Tokens|Sitemaps_Provider|Block_Type|Block_Parser)  wpdb
  WP_Image_Editor(_GD|_Imagick)?  WP_Filesystem_(Base|Direct)  (WP|Plugin|Theme)_Upgrader
  (WP|WP_Ajax|Automatic|Bulk|Plugin|Theme)_Upgrader_Skin  (Plugin|Theme)_Installer_Skin`;

/** These hash what they serialize only for the key of a cache. */
const CACHE_KEYS = `SimplePie(_\\w+)?::__toString  get_(bookmarks|pages)  WP_oEmbed_Controller::get_proxy_item
  WP_REST_Pattern_Directory_Controller::get_transient_key  install_popular_tags`;

const alternatives = (list: string): string => list.trim().split(/\s+/).join('|');
const listed = [STORES, MATCHES_SERIALIZED].flatMap((table) => Object.values(table).flat());

export const CHECKED = new RegExp(
  `^(${alternatives(`${FUNCTIONS} ${PLAIN_FUNCTIONS} ${CACHE_KEYS}`)}|${listed.join('|')}|(${alternatives(CLASSES)})::\\w*)$`,
  'i',
);
