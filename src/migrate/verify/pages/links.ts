import { unescape } from 'node:querystring';
import { type DefaultTreeAdapterTypes, parse } from 'parse5';
import { HIDDEN, type Page, pathOf } from './site.js';

type Node = DefaultTreeAdapterTypes.Node;
type Element = DefaultTreeAdapterTypes.Element;

const oneOf = (words: string): string => words.trim().split(/,\s+/).join('|');
/** These count inside a word too, as in `dologout` or `massdelete`. */
const ACTION_STEMS = oneOf(`log(out|off), sign(out|off), delet, remov, destroy, unsubscrib, uninstall, deactivat,
  truncate, purge, addtocart, abmeld, ausloggen, l(ö|oe)sch, entfern, supprim, d[ée]connex, elimina, borrar, excluir,
  verwijder, uitloggen, wyloguj, удал, выход, выйти, 削除, 删除, 退出, ログアウト`);
const ACTION_WORDS = oneOf(`(log|sign)( me)? (out|off), del, rm, drop, (un)?trash, erase, wipe, clear, empty, reset,
  flush, cancel, revoke, kill, exit, quit, disconnect, (dis|en)able, activate, toggle, (un)?approve, reject, (un)?ban,
  (un)?publish, spam, vote, install, upgrade, cron, reindex, (end|close) session, add to \\w+, (cart|wishlist) add,
  cerrar sesi[oó]n, salir, sair`);
const ACTION = new RegExp(`${ACTION_STEMS}|\\b(${ACTION_WORDS})\\b`);
/** A link that has to prove where it comes from is one that changes something. */
const TOKEN =
  /[?&;/][\w-]*(nonce|token|csrf|xsrf|sesskey|sesc|form_?key|signature)[\w-]*[=/]|[?&;/]\w*(key|hash|sid)[=/]\w{16}|[?&][\da-f]{32}=1/i;
const ASKS_FIRST = /^data-(turbo-)?(method|confirm)$/;
const LABELS = new Set(['title', 'aria-label', 'alt']);
const TARGETS: Record<string, string> = { a: 'href', area: 'href', frame: 'src', iframe: 'src' };

export interface Link {
  path: string;
  /** Whether following it might log out, delete or otherwise change something. */
  isAction: boolean;
}

export interface Content {
  /** Those on the page's own origin. Its redirect is one. */
  links: Link[];
  isBlank: boolean;
  asksForPassword: boolean;
}

export function contentOf({ body, type, location }: Page, address: URL): Content {
  const isHtml = type === '' || type.includes('html');
  const nodes = isHtml ? nodesIn(parse(body)) : [];
  const elements = nodes.filter((node) => 'tagName' in node);
  const baseTag = elements.find((element) => element.tagName === 'base' && attributeOf(element, 'href'));
  const base = resolve(baseTag && attributeOf(baseTag, 'href'), address) ?? address;
  const linkTo = (url: URL | undefined, element?: Element): Link | [] => {
    if (url?.origin !== address.origin || url.protocol !== address.protocol) return [];
    const path = pathOf(url);
    return { path, isAction: isActionPath(unescape(path)) || (element !== undefined && isActionElement(element)) };
  };
  const anchors = elements.filter(({ tagName }) => Object.hasOwn(TARGETS, tagName));
  return {
    links: [
      linkTo(resolve(location, address)),
      ...anchors.map((anchor) => linkTo(resolve(attributeOf(anchor, TARGETS[anchor.tagName] ?? ''), base), anchor)),
    ].flat(),
    isBlank: (isHtml ? nodes.map(textOf).join('') : body).trim() === '',
    asksForPassword: elements.some((element) => attributeOf(element, 'type')?.toLowerCase() === 'password'),
  };
}

function isActionPath(path: string): boolean {
  return path.includes(HIDDEN) || TOKEN.test(path) || namesAction(path);
}

function isActionElement(link: Element): boolean {
  const asksFirst = link.attrs.some(({ name, value }) => {
    return ASKS_FIRST.test(name) || (name === 'onclick' && /confirm/i.test(value));
  });
  const nodes = nodesIn(link);
  const attributes = nodes.flatMap((node) => ('attrs' in node ? node.attrs : []));
  const labels = attributes.flatMap(({ name, value }) => (LABELS.has(name) ? value : []));
  // An icon may be all that the link says.
  const styles = attributes.flatMap(({ name, value }) => (name === 'class' || name === 'src' ? value : []));
  const isIcon = /trash|delete|remove|(log|sign)-?out/i.test(styles.join(' '));
  return asksFirst || isIcon || [nodes.map(textOf).join(' '), ...labels].some(namesAction);
}

function namesAction(text: string): boolean {
  const words = text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace(/\P{L}+/gu, ' ');
  return ACTION.test(words.toLowerCase());
}

function resolve(reference: string | undefined, base: URL): URL | undefined {
  return reference !== undefined && URL.canParse(reference, base.href) ? new URL(reference, base) : undefined;
}

/** In the order of the text. Without recursion: unclosed tags nest without limit. */
function nodesIn(top: Node): Node[] {
  const nodes: Node[] = [];
  const open = [top];
  for (let node = open.pop(); node; node = open.pop()) {
    nodes.push(node);
    if ('childNodes' in node) for (const child of node.childNodes.toReversed()) open.push(child);
  }
  return nodes;
}

function textOf(node: Node): string {
  return 'value' in node && !/^(script|style|title)$/.test(node.parentNode?.nodeName ?? '') ? node.value : '';
}

function attributeOf({ attrs }: Element, name: string): string | undefined {
  return attrs.find((attribute) => attribute.name === name)?.value;
}
