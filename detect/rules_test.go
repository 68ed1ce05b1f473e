package detect_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/catalog"
	"github.com/keyctl/keyctl/internal/madeup"
	"github.com/keyctl/keyctl/internal/shape"
)

func TestEveryPatternIsFoundUnderItsOwnRule(t *testing.T) {
	const seeds = 15
	s := newScanner(t, detect.Options{})
	for _, p := range catalog.Builtin().All() {
		for _, sh := range p.Shapes {
			for _, pattern := range sh.Patterns {
				for seed := range seeds {
					text, want := sample(sh, pattern, strconv.Itoa(seed))
					found := s.ScanBytes([]byte(text))
					// A loose shape gives way to an exact one of its provider.
					if len(found) != 1 || found[0].Provider != p.ID || found[0].Rule != sh.Rule && !sh.Loose ||
						found[0].Secret.Reveal() != want || found[0].Confidence == detect.Placeholder {
						t.Errorf("%s, %s: in %q found\n%s", sh.Rule, pattern, text, spelled(found))
						break
					}
				}
			}
		}
	}
}

// sample returns a text that holds a key of a pattern with all that its shape needs, and that key.
func sample(sh catalog.Shape, pattern, seed string) (text, key string) {
	key = madeup.Key(pattern, seed)
	if sum, ok := shape.ChecksumNamed(sh.Checksum); ok {
		key = sum.Seal(shape.Prefix(pattern), key)
	}
	if text = `"` + key + `"`; len(sh.Context) > 0 {
		text = sh.Context[0] + "_key = " + text
	}
	for _, part := range sh.With {
		value := madeup.Key(part, seed)
		text, key = text+"\n"+value, key+":"+value
	}
	return text, key
}

func TestRulesAndConfidence(t *testing.T) {
	key := func(pattern string) string { return madeup.Key(pattern, "rules") }
	bare, random := key("sk-{alnum:48}"), key("{alnum:43}")
	s := newScanner(t, detect.Options{})
	// In text, KEY stands for the key. want is the provider, the rule, the confidence, the variable, and "?" if unsettled.
	for _, c := range []struct{ text, key, want string }{
		{"KEY", key("sk-ant-{url:90}"), "anthropic anthropic-key medium"},
		{"ANTHROPIC_API_KEY=KEY", key("sk-ant-{url:90}"), "anthropic anthropic-key high ANTHROPIC_API_KEY"},
		{"OPENAI_API_KEY=KEY", anthropicKey("rules"), "anthropic anthropic-api-key high OPENAI_API_KEY"},
		{"\x0a\x6clKEY\x12", anthropicKey("rules"), "anthropic anthropic-api-key high"},
		{"my_KEY", key("sk-ant-{url:90}_"), "anthropic anthropic-key medium"},
		{"a.txt-12-KEY", key("sk-ant-{url:90}-"), "anthropic anthropic-key medium"},
		{"KEY_backup", anthropicKey("rules"), "anthropic anthropic-api-key high"},
		{"xKEY", githubKey("rules"), "github github-personal-token high"},
		{"\x00invalid argumentKEYcontext canceled", githubKey("rules"), "github github-personal-token high"},
		{"\x00invalid argumentKEYcontext canceled", anthropicKey("rules"), "anthropic anthropic-api-key high"},
		{"mysql -pKEY", key("ghp_{alnum:36}"), "github github-personal-token medium"},
		{"KEY", key("ghp_{alnum:36}"), "github github-personal-token medium"},
		{"KEY", key("ghr_{alnum:76}"), "github github-refresh-token medium"},
		{"KEY", key("AKIA{upper:16}"), "aws aws-access-key high"},

		{"KEY", bare, "openai openai-bare-key medium ?"},
		{"KEY", key("sk-{alnum:64}"), "openai openai-bare-key medium ?"},
		{"LLM_API_KEY=KEY", bare, "openai openai-bare-key medium LLM_API_KEY ?"},
		{"OPENAI_API_KEY=KEY", bare, "openai openai-bare-key high OPENAI_API_KEY"},
		{`"{\"OPENAI_API_KEY\": \"KEY\"}"`, bare, "openai openai-bare-key high OPENAI_API_KEY"},
		{`OpenAI(api_key="KEY")`, bare, "openai openai-bare-key medium api_key"},
		{`OpenAI(api_key="KEY", base_url=other)`, bare, "openai openai-bare-key medium api_key ?"},
		{"MOONSHOT_API_KEY=KEY", bare, "moonshot moonshot-api-key medium MOONSHOT_API_KEY"},
		{"MORPH_API_KEY=KEY", bare, "morph provider-variable medium MORPH_API_KEY"},
		{"MISTRAL_API_KEY=KEY", bare, "mistral provider-variable medium MISTRAL_API_KEY ?"},
		{"deepSeekKey: KEY", key("sk-{hex:32}"), "deepseek deepseek-api-key medium deepSeekKey"},
		{"CLERK_SECRET_KEY=KEY", key("sk_live_{alnum:42}"), "clerk clerk-secret-key medium CLERK_SECRET_KEY"},

		{"EXA_API_KEY=KEY", uuid("rules"), "exa exa-api-key medium EXA_API_KEY"},
		{"exa: KEY", key("{hex:32}"), "exa exa-api-key medium exa"},
		{`exa = Exa("KEY")`, uuid("rules"), "exa exa-api-key medium"},
		{`exaApiKey = 'KEY'`, strings.ToUpper(uuid("rules")), "exa exa-api-key medium exaApiKey"},
		{"My Exa API key is KEY.", uuid("rules"), "exa exa-api-key medium"},
		{"curl https://api.exa.ai/search \\\n  -H 'x-api-key: KEY'", uuid("rules"), "exa exa-api-key medium x-api-key"},
		{"https://mcp.exa.ai/mcp?exaApiKey=KEY&a=b", uuid("rules"), "exa exa-api-key medium exaApiKey"},
		{"# exa\nOTHER_API_KEY=KEY", uuid("rules"), "generic generic-secret medium OTHER_API_KEY ?"},
		{"exa=1 other_api_key=KEY", uuid("rules"), "generic generic-secret medium other_api_key ?"},
		{"example_api_key=KEY", uuid("rules"), "generic generic-secret medium example_api_key ?"},

		{"MISTRAL_API_KEY=KEY", key("{alnum:32}"), "mistral mistral-api-key medium MISTRAL_API_KEY"},
		{"MISTRAL_API_KEY=KEY", random, "mistral provider-variable medium MISTRAL_API_KEY"},
		{"export MORPH_API_KEY='KEY'", random, "morph provider-variable medium MORPH_API_KEY"},
		{"VITE_MORPH_API_KEY_2=KEY", random, "morph provider-variable medium VITE_MORPH_API_KEY_2"},
		{`os.environ["MORPH_API_KEY"] = "KEY"`, random, "morph provider-variable medium MORPH_API_KEY"},
		{`os.Setenv("MORPH_API_KEY", "KEY")`, random, "morph provider-variable medium MORPH_API_KEY"},
		{`process.env.MORPH_API_KEY || "KEY"`, random, "morph provider-variable medium process.env.MORPH_API_KEY"},
		{`morph_api_key=SecretStr("KEY")`, random, "morph provider-variable medium morph_api_key"},
		{"morph_api_key = (\n    \"KEY\"\n)", random, "morph provider-variable medium morph_api_key"},
		{`const MORPH_API_KEY: &str = "KEY";`, random, "morph provider-variable medium MORPH_API_KEY"},
		{"variable \"morph_api_key\" {\n  default = \"KEY\"", random, "morph provider-variable medium morph_api_key"},
		{"|MORPH_API_KEY|KEY|more|", random, "morph provider-variable medium MORPH_API_KEY"},
		{"%22MORPH_API_KEY%22%3A+%22KEY%22", random, "morph provider-variable medium MORPH_API_KEY"},
		{"form-data; name=\"morph_api_key\"\r\n\r\nKEY\r\n--b--", random, "morph provider-variable medium morph_api_key"},
		{"morph_api_key: &key KEY", random, "morph provider-variable medium morph_api_key"},
		{"morph_api_key: [-old-]{+KEY+}", random, "morph provider-variable medium morph_api_key"},
		{madeup.Key("Acme: {hex:40}\nBolt: {hex:40}\nCore: {hex:40}\n", "") + "api_key: KEY", key("{hex:40}"), "generic generic-secret medium api_key ?"},
		{"verifyChecksums:\nAppAuth: KEY", key("{hex:40}"), "generic generic-secret medium AppAuth ?"},
		{"api_key" + strings.Repeat("-", 26) + "> KEY", random, "generic generic-secret medium api_key" + strings.Repeat("-", 26) + " ?"},
		{"“redis://:KEY@h”", key("{alnum:12}"), "generic url-password medium ?"},
		{"MORPH_API_KEY,KEY", random, "morph provider-variable medium MORPH_API_KEY"},
		{"**API key:** `KEY`", random, "generic generic-secret medium ?"},
		{`"x\ntoken = 'KEY'"`, random, "generic generic-secret medium token ?"},
		{`"x\n\tapi_key = 'KEY'"`, random, "generic generic-secret medium api_key ?"},
		{`"- name: EXA_API_KEY\n  value: KEY"`, uuid("rules"), "exa exa-api-key medium EXA_API_KEY"},
		{`"morph_api_key: >-\n  KEY"`, random, "morph provider-variable medium morph_api_key"},
		{"\x1b[1mMORPH_API_KEY\x1b[0m = KEY", random, "morph provider-variable medium MORPH_API_KEY"},
		{"MORPH_API_KEY: Optional[str] = \"KEY\"", random, "morph provider-variable medium MORPH_API_KEY"},
		{`morph_api_key: str | None = "KEY"`, random, "morph provider-variable medium morph_api_key"},
		{`static MORPH_API_KEY: &'static str = r#"KEY"#;`, random, "morph provider-variable medium MORPH_API_KEY"},
		{`const char MORPH_API_KEY[44] = "KEY";`, random, "morph provider-variable medium MORPH_API_KEY"},
		{`MORPH_API_KEY <- "KEY"`, random, "morph provider-variable medium MORPH_API_KEY"},
		{`gh secret set MORPH_API_KEY --body "KEY"`, random, "morph provider-variable medium MORPH_API_KEY"},
		{"MORPH_API_KEY\u00a0=\u00a0“KEY”", random, "morph provider-variable medium MORPH_API_KEY"},
		{"<key>MORPH_API_KEY</key>\n\t<string>KEY</string>", random, "morph provider-variable medium MORPH_API_KEY"},
		{`<string name="morph_api_key" translatable="false">KEY</string>`, random, "morph provider-variable medium morph_api_key"},
		{`<tr><td class="e">MORPH_API_KEY </td><td>KEY</td></tr>`, random, "morph provider-variable medium MORPH_API_KEY"},
		{`<span>MORPH_API_KEY</span> <span class="o">=</span> <span>&quot;KEY&quot;</span>`, random, "morph provider-variable medium MORPH_API_KEY"},
		{"<morphApiKey><![CDATA[KEY]]></morphApiKey>", random, "morph provider-variable medium morphApiKey"},
		{"variable \"morph_api_key\" {\n  type    = string\n  default = \"KEY\"", random, "morph provider-variable medium morph_api_key"},
		{"ENV MORPH_API_KEY KEY", random, "morph provider-variable medium MORPH_API_KEY"},
		{"${MORPH_API_KEY:-KEY}", random, "morph provider-variable medium MORPH_API_KEY"},
		{"- name: MORPH_API_KEY\n  value: KEY", random, "morph provider-variable medium MORPH_API_KEY"},
		{`<add key="MORPH_API_KEY" value="KEY"/>`, random, "morph provider-variable medium MORPH_API_KEY"},
		{"const morphApiKey =\n  \"KEY\";", random, "morph provider-variable medium morphApiKey"},
		{"morph_api_key: >-\n  KEY\n", random, "morph provider-variable medium morph_api_key"},
		{"a%3D1%26MORPH_API_KEY%3DKEY%26b", random, "morph provider-variable medium MORPH_API_KEY"},
		{"MORPH_API_KEY=3DKEY", random, "morph provider-variable medium MORPH_API_KEY"},
		{"\x1b[1mMORPH_API_KEY\x1b[0m=\x1b[32mKEY\x1b[0m", random, "morph provider-variable medium MORPH_API_KEY"},
		{"-MORPH_API_KEY=KEY", random, "morph provider-variable medium MORPH_API_KEY"},
		{"aws_secret_access_key = KEY", awsSecret("rules"), "aws provider-variable medium aws_secret_access_key ?"},

		{"ACME_API_KEY=KEY\nNEXT=1\n", key("{b64:43}="), "generic generic-secret medium ACME_API_KEY ?"},
		{`{"client_secret": "KEY"}`, key("{hex:40}"), "generic generic-secret medium client_secret ?"},
		{`apiKey: string = "KEY"`, random, "generic generic-secret medium apiKey ?"},
		{`SECRET_KEY = b'KEY'`, random, "generic generic-secret medium SECRET_KEY ?"},
		{"DB_PASSWORD=KEY", key("{alnum:9}!{alnum:9}#{alnum:9}"), "generic generic-secret medium DB_PASSWORD ?"},
		{"<password>KEY</password>", random, "generic generic-secret medium password ?"},
		{"tool --api-key KEY", random, "generic generic-secret medium ?"},
		{"Authorization: Token KEY", random, "generic generic-secret medium ?"},
		{"machine a.b login app password KEY\n", random, "generic generic-secret medium ?"},
		{`set $acme_api_key "KEY";`, random, "generic generic-secret medium ?"},
		{"Authorization: Basic KEY", b64("app:" + key("{alnum:20}")), "generic generic-secret medium ?"},
		{"SECRET_KEY = 'KEY'", key("django-insecure-{lower:9}({lower:5}&{lower:11})^{lower:8}={lower:12}"), "generic generic-secret medium SECRET_KEY ?"},
		{`"password": "KEY"`, key("{alnum:10}&{alnum:10}?{alnum:6}"), "generic generic-secret medium password ?"},
		{"Authorization: Bearer KEY", random, "generic generic-secret medium ?"},

		{"DATABASE_URL=postgres://app:KEY@db.internal:5432/app", key("{alnum:14}"), "generic url-password medium DATABASE_URL ?"},
		{"app:KEY@tcp(db:3306)/app", key("{alnum:12}"), "generic url-password medium ?"},
		{"jdbc:postgresql://db/app?user=app&password=KEY&ssl=true", key("{alnum:9}"), "generic url-password medium ?"},
		{"Server=db;Database=app;User Id=app;Password=KEY;", key("{alnum:4}&{alnum:4}"), "generic url-password medium ?"},
		{"curl -u app:KEY https://a.b", key("{alnum:24}"), "generic url-password medium ?"},
		{"curl --user 'app:KEY' https://a.b", key("{alnum:24}"), "generic url-password medium ?"},
		{"redis://:KEY@h", key("{alnum:8}"), "generic url-password medium ?"},
		{"mongodb+srv://a:KEY@h/x", key("{alnum:5}@(!{alnum:5}"), "generic url-password medium ?"},
		{`"amqp:\/\/app:KEY@broker\/"`, key("{alnum:14}"), "generic url-password medium ?"},

		{"KEY", fmt.Sprint("AKIA", "IOSFODNN7EXAMPLE"), "aws aws-access-key placeholder"},
		{"KEY", "ghp_" + strings.Repeat("x", 36), "github github-personal-token placeholder"},
		{"KEY", fmt.Sprint("ghp_", "1234567890abcdefghijklmnopqrstuvwxyz"), "github github-personal-token placeholder"},
		{"KEY", fmt.Sprint("ghp_", "aBcDeFgHiJkLmNoPqRsTuVwXyZ0123456789"), "github github-personal-token placeholder"},
		{"KEY", fmt.Sprint("ghp_", "a1b2c3d4e5f6g7h8i9j0k1l2m3n4o5p6q7r8"), "github github-personal-token placeholder"},
		{"KEY", fmt.Sprint("AKIA", "1234567890ABCDEF"), "aws aws-access-key placeholder"},
		{"KEY", fmt.Sprint("AKIA", "QWERTYUIOPASDFGH"), "aws aws-access-key placeholder"},
		{"KEY", "sk-ant-" + strings.Repeat("aB3x", 25), "anthropic anthropic-key placeholder"},
		{"KEY", fmt.Sprint("sk_live_", "yourStripeKeyGoesRightHere"), "stripe stripe-secret-key placeholder"},
		{"EXA_API_KEY=KEY", fmt.Sprint("00000000-0000-", "0000-0000-000000000000"), "exa exa-api-key placeholder EXA_API_KEY"},
	} {
		at := strings.LastIndex(c.text, "KEY")
		text := c.text[:at] + c.key + c.text[at+len("KEY"):]
		t.Run(c.text, func(t *testing.T) {
			f := only(t, s, text)
			got := strings.TrimSpace(fmt.Sprint(f.Provider, " ", f.Rule, " ", f.Confidence, " ", f.Variable))
			if f.Unsettled {
				got += " ?"
			}
			if got != c.want || f.Secret.Reveal() != c.key {
				t.Errorf("in %q found %q, %s; want %s", text, f.Secret.Reveal(), got, c.want)
			}
			// An agent's hook is given the same text as a JSON string.
			quoted, _ := json.Marshal("x\n" + text + "\n")
			if inJSON := only(t, s, string(quoted)); !strings.Contains(text, "\x00") && (inJSON.Provider != f.Provider || !inJSON.Secret.Equal(f.Secret)) {
				t.Errorf("in %s found %+v", quoted, inJSON)
			}
		})
	}
}

func TestOnlyAKnownPrefixIsShown(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for start, shown := range map[string]string{"00": "", "N": "", "AC": "", "hf_": "hf_"} {
		value := start + madeup.Key("{alnum:34}", "masked")
		if got, want := only(t, s, "ACME_API_KEY="+value).Masked, shown+"..."+value[len(value)-4:]; got != want {
			t.Errorf("masked as %s, want %s", got, want)
		}
	}
}

func TestAnEncodedValueIsDecoded(t *testing.T) {
	s, plain, padded := newScanner(t, detect.Options{}), madeup.Key("{alnum:32}", "encoded"), madeup.Key("ABSK{b64:110}==", "encoded")
	for text, want := range map[string]string{"data:\n  MORPH_API_KEY: " + b64(plain) + "\n": plain, `"MORPH_API_KEY": "` + b64(plain+"\n") + `"`: plain, b64("x=" + padded + "\n"): padded,
		"data:\n  A: b\n  ACME_API_KEY: " + b64(plain): plain, "env:\n  ACME_API_KEY: " + b64(plain): b64(plain),
		"data:\n  password: " + b64("correct-horse-battery-staple"): b64("correct-horse-battery-staple")} {
		if got := only(t, s, text).Secret.Reveal(); got != want {
			t.Errorf("in %q found %q, want %q", text, got, want)
		}
	}
}

func TestWhatIsNoKey(t *testing.T) {
	s := newScanner(t, detect.Options{})
	// Each text is a pattern, so that its runs are filled in.
	for _, pattern := range []string{
		"sk-ant-", "sk-ant-api03-{url:40}", "ghp_{alnum:35}", "AKIA{upper:15}", "AKIA{upper:17}", "sk-{alnum:47}", "xoxb-",
		"task-{alnum:48}", "XAKIA{upper:16}", "AIza{url:35}-{alnum:20}", "AC{hex:32}",
		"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", "commit {hex:40}", "sha256:{hex:64}", "{hex:8}-{hex:4}-{hex:4}-{hex:4}-{hex:12}",
		`"integrity": "sha512-{b64:86}=="`, "golang.org/x/oauth2 v0.1.0/go.mod h1:{b64:43}=", `checksum = "{hex:64}"`,
		"data:image/png;base64,{b64:900}+AIza{alnum:35}/{b64:900}",
		"{b64:76}\nAIza{alnum:35}+{b64:3}/{alnum:32}\n{b64:76}\n",
		`key: "{hex:64}"`, `secret: "{hex:64}"`, `privateKey = "{hex:64}"`, `sharedSecret := fromHex("{hex:64}")`,
		"PUBLIC_KEY={b64:43}=", "nextPageToken={alnum:40}", "token_hash={alnum:40}", "api_key_id={alnum:40}", "monkey={alnum:40}", "GPG_KEY={HEX:40}",
		"exa_request_id={hex:32}", "example: {hex:32}", "hexa {hex:32}", "https://github.com/ogham/exa/commit/{hex:40}",
		"the password {alnum:40} was",
		"MORPH_API_KEY=\n{alnum:40}\n", "MORPH_API_KEY=\r\nBUILD_ID={alnum:40}\r\n", "EXA_API_KEY=\n{hex:32}", "api_key:\n  {alnum:40}: 1",
		"EXA_API_KEY=\n{hex:8}-{hex:4}-{hex:4}-{hex:4}-{hex:12}\n", `MORPH_API_KEY=""` + "\n{alnum:40}",
		"MORPH_API_KEY=process.env.MORPH_API_KEY", "MORPH_API_KEY=$MORPH_API_KEY_FROM_THE_VAULT", "MORPH_API_KEY=your_morph_api_key_goes_here",
		"apiKey: configuration.defaultApiKeyV2", "password = readPasswordFromTerminal()", "api_key = DEFAULT_OPENAI_API_KEY_NAME",
		"API_KEY=/run/secrets/{hex:32}", "API_KEY=https://vault.internal/{hex:32}", "API_KEY=sk-ant-api03-{alnum:12}...{alnum:12}",
		"SECRET_KEY=xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx", "access_token={digit:30}", `"PAT", -1.{digit:17}e+01`,
		"postgres://user:password@host/db", "postgres://app:$DB_PASSWORD@host", "postgres://app:********@host", "postgres://%s:%s@%s/db",
		"https://me:<your-token>@host", "http://me:p%40ssw0rd@host", "postgres://postgres:postgres@db", "http://host:8080?to=someone@example.org",
		"smtp://me:mypassword@host", "mailto://me:pass@host:567?to=me@host", `OPENAI_API_KEY="encrypted:{b64:86}=="`,
		"arn:aws:secretsmanager:eu:1:secret:{alnum:30}", "NFTA_DYNSET_SREG_KEY = C.NFTA_DYNSET_SREG_KEY", "api_key={alnum:26}...",
		"ClientToken: {hex:8}-{hex:4}-{hex:4}-{hex:4}-{hex:12}", "nextForwardToken={alnum:40}", "NEXT_PUBLIC_MAP_API_KEY={alnum:40}",
		"data:image/png;base64,{b64:900}+AKIA{upper:16}/{b64:900}", "{upper:30}AKIA{upper:46}", "AKIA{upper:16}{alnum:30}", "store_{alnum:8}_{alnum:24}",
		"<tr><td>api_key</td></tr><tr><td>{alnum:40}</td></tr>", "<p>Choose a password</p><p>{alnum:40}</p>", "API_KEY: AgB{b64:760}",
		"Authorization: Basic " + b64("someone:a long phrase of words"),
		"https://a.b/?user=a&password=%5BFILTERED%5D", "https://a.b/?password=%2A%2A%2A%2A%2A%2A", "https://a.b/?password=%7Bdb_password2%7D",
		"host=args.host;password=args.password;port=1", "const host=c.host;password=opts.dbPass;x=1",
		"Server=db;Database=app;Password=$(DB_PASSWORD);", "https://a.b/login?user=someone&password=password", "docker run -u 1000:1000000000000000000 a",
		`password = "%(database_password_v2)s&a=b"`, "use the password {alnum:40}\n",
		"SPEC CHECKSUMS:\n  AppAuth: {hex:40}\n  JWTToken: {hex:40}\n", "  Bolts: {hex:40}\n  Charts: {hex:40}\n  Eureka: {hex:40}\n  FirebaseAuth: {hex:40}\n",
		"spec:\n  encryptedData:\n    API_KEY: AgB{b64:400}\n",
		"ssh://git@host:22/a", "mailto:someone@example.org",
	} {
		if text := madeup.Key(pattern, "none"); len(s.ScanBytes([]byte(text))) > 0 {
			t.Errorf("in %.200q found\n%s", text, spelled(s.ScanBytes([]byte(text))))
		}
	}
}

func TestKnownKeysAreFoundByValue(t *testing.T) {
	odd, shaped, shared := madeup.Key("{alnum:6}(,){alnum:6}'é{alnum:6}", "known"), anthropicKey("known"), madeup.Key("sk-{alnum:48}", "known")
	var known []detect.Known
	for name, value := range map[string]string{"odd": odd, "shaped": shaped, "shared": shared} {
		known = append(known, detect.Known{
			Name: name, Provider: "morph", Tail: value[len(value)-4:], Length: len(value),
			Matches: func(s detect.Secret) bool { return s.Reveal() == value },
		})
	}
	s := newScanner(t, detect.Options{Known: known})
	for _, c := range []struct{ text, value, want string }{
		{"abc" + odd + "def", odd, "odd morph vault-key"},
		{b64("a=" + odd + "\nand some more text"), odd, "odd morph vault-key"},
		{each("%%%02X", odd), odd, "odd morph vault-key"},
		{shaped, shaped, "shaped anthropic anthropic-api-key"},
		{shared, shared, "shared morph vault-key"},
	} {
		f := only(t, s, c.text)
		if got := f.VaultName + " " + f.Provider + " " + f.Rule; got != c.want || f.Secret.Reveal() != c.value || f.Unsettled {
			t.Errorf("in %q found %+v, want %s", c.text, f, c.want)
		}
	}
	if found := s.ScanBytes([]byte("#" + odd[1:])); len(found) > 0 {
		t.Errorf("the same tail and length is enough for %+v", found)
	}
}

func TestShapesOfAUsersOwnProvider(t *testing.T) {
	for _, pattern := range []string{"{hex:20}", "x{alnum:24}", "{hex:10}.{hex:12}", "{alnum:20}.{hex:4}", "+a{alnum:20}", "a1{HEX:18}", "averylongprefix_{alnum:8}", "{alnum:18}-end"} {
		key := madeup.Key(pattern, "own")
		if f := only(t, scannerWithShape(t, pattern), strings.Repeat("other words ", 9)+key+strings.Repeat(" and more", 9)); f.Rule != "acme-key" || f.Secret.Reveal() != key {
			t.Errorf("%s: found %+v", pattern, f)
		}
	}
}

func TestAUsersShapeWithOneMarkIsFoundWithinAWord(t *testing.T) {
	for _, pattern := range []string{"{alnum:20}.{hex:12}", "{alnum:20}_{hex:12}", "{alnum:20}!{hex:12}"} {
		s, key := scannerWithShape(t, pattern), madeup.Key(pattern, "own")
		for _, before := range []string{"a/b/", "https://a.b/" + strings.Repeat("path/", 20)} {
			if f := only(t, s, before+key); f.Rule != "acme-key" || f.Secret.Reveal() != key {
				t.Errorf("%s after %s: found %+v", pattern, before, f)
			}
		}
	}
}

func scannerWithShape(t *testing.T, pattern string) *detect.Scanner {
	t.Helper()
	dir := t.TempDir()
	config := fmt.Sprintf("[[provider]]\nid = \"acme\"\n[[provider.shape]]\nrule = \"acme-key\"\npatterns = [%q]\n", pattern)
	if err := os.WriteFile(filepath.Join(dir, "providers.toml"), []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := catalog.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return newScanner(t, detect.Options{Catalog: c})
}

func TestOwnRules(t *testing.T) {
	s := newScanner(t, detect.Options{Rules: []detect.Rule{
		{ID: "acme", Description: "Acme's key", Regexp: `acme_[0-9a-f]{8}\b`},
		{ID: "pin", Regexp: `^(?i:pin) *= *(\d{6})$`, Keywords: []string{"Pin"}},
		{ID: "code", Regexp: `\d{4}-\d{4}`, Keywords: []string{"door"}},
	}})
	var got []string
	for _, f := range s.ScanBytes([]byte("a acme_1f2e3d4c acme_5a6b7c8d\r\nPIN = 482913\r\n1234-8765\n5521-9034 opens the Door\n" + b64("the key is acme_9a8b7c6d, yes"))) {
		got = append(got, fmt.Sprint(f.Rule, " ", f.Secret.Reveal(), " ", f.Line, ":", f.Column))
	}
	if got, want := strings.Join(got, ", "), "acme acme_1f2e3d4c 1:3, acme acme_5a6b7c8d 1:17, pin 482913 2:7, code 5521-9034 4:1, acme acme_9a8b7c6d 5:15"; got != want {
		t.Errorf("found %s\nwant  %s", got, want)
	}
	for rule, want := range map[string]string{"acme": "Acme's key", "pin": "Key of the kind pin", "github-personal-token": "GitHub: personal token", detect.RulePrivateKey: "Private key"} {
		if got := s.Describe(rule); got != want {
			t.Errorf("Describe(%s) = %q, want %q", rule, got, want)
		}
	}
	for _, bad := range []detect.Rule{{ID: "bad", Regexp: "("}, {ID: "bad", Regexp: "a", Keywords: []string{""}}} {
		if _, err := detect.New(detect.Options{Rules: []detect.Rule{bad}}); err == nil || !strings.Contains(err.Error(), "rule bad") {
			t.Errorf("%+v: %v", bad, err)
		}
	}
}
