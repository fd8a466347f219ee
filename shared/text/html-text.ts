/** Gives a function that turns a post's HTML into its text. The parser is loaded only when it is needed. */
export async function createTextReader(): Promise<(html: string) => string> {
  const { Parser } = await import("htmlparser2");
  return (html) => {
    let text = "";
    const onopentagname = (name: string): void => {
      if (/^(p|br|li|blockquote|pre)$/.test(name)) text += "\n";
    };
    new Parser({ onopentagname, ontext: (part) => (text += part) }).end(html);
    return text.trim();
  };
}
