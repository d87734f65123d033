type Section = Readonly<Record<string, readonly [cause: string, fix: string]>>;

/** Every code that Sinter reports, under its heading in `docs/errors.md`, which is generated from this table. */
// prettier-ignore
export const ERROR_CODES = {
  'Wiring': {
    'unsatisfied-dependency': ['No bean has the type and qualifiers.', 'See the near misses: usually a class lacks its scope, or a qualifier differs.'],
    'ambiguous-dependency': ['Several beans match.', 'Add a qualifier, or make one an `@Alternative` with a `@Priority`.'],
    'ambiguous-name': ['Two beans have one name, or are named `x` and `x.y`.', 'Rename one.'],
    'ambiguous-type': ['A class cannot be told from another of its name or file. A warning where only one class could be meant.', "Use a key such as `'src/a.ts#Service'`."],
    'circular-dependency': ['Beans need each other without a proxy, or use each other while being created.', 'Give one a normal scope, inject a `Provider<T>`, or move the call to a `Startup` observer.'],
    'dependency-too-deep': ['More than 400 beans would be under construction at once.', 'Make some bean in the chain `@Singleton`.'],
    'scope-capture': ['A long-lived bean would keep a short-lived value that has no proxy. A warning where a produced object may only hold a proxy.', 'Inject a `Provider<T>`, or give the consumer the narrower scope.'],
    'removed-bean': ['The bean was removed at boot as unused.', 'Add `@Unremovable`, or match it with `bootstrap.unusedBeans.excludeType`.'],
  },
  'Definitions': {
    'unsupported-type': ['A type is missing, cannot be resolved, or has a form that cannot be injected.', 'Declare it, give it an alias, or without a scan use `@Inject(Key)`.'],
    'unreadable-member': ['A binding member is computed.', 'Use a literal, an enum member or a constant, or declare the member nonbinding.'],
    'unnamed-parameter': ['`@Named` has no value on a parameter.', 'Give it one.'],
    'not-exported': ["A bean's module, or the mock of that module, does not export it.", 'Export it.'],
    'misplaced-annotation': ['An annotation would do nothing where it stands.', 'Move or remove it, as the message says.'],
    'misplaced-injection-point': ['A shared bean, an observer or a disposer injects `InjectionPoint`.', 'Inject it into a `@Dependent` bean or producer.'],
    'conflicting-scopes': ['A bean has two scopes.', 'Keep one.'],
    'conflicting-stereotypes': ['Stereotypes disagree on scope or priority.', 'Declare it on the bean.'],
    'invalid-typed': ['`@Typed` lists a type that the bean lacks.', 'Correct the list.'],
    'inconsistent-specialization': ['A specializer lacks a type of its parent, renames it, or has a rival.', "Keep one specializer, with the parent's types and name."],
    'circular-inheritance': ['A type is its own supertype, or has over 200 levels.', 'Correct what it extends.'],
    'unproxyable-type': ['A primitive has a normal scope or `@Replaceable`.', 'Make it `@Singleton` or `@Dependent`, or wrap it in an object.'],
    'unmatched-disposer': ['No producer of the class matches a disposer.', "Give it its producer's type and qualifiers."],
    'duplicate-disposer': ['A producer has two disposers.', 'Keep one.'],
    'async-observer': ['An `@Observes` method is async, or `@ObservesAsync` waits for `Startup` or `Shutdown`.', 'Swap the annotation.'],
    'conditional-observer': ['A dependent bean has an `ifExists` observer.', 'Give it another scope.'],
    'invalid-interceptor': ['An interceptor lacks a binding or a method, or has a scope, producer or observer.', 'Correct it as the message says.'],
    'invalid-decorator': ['A decorator has no `@Delegate` or several, or is async to create.', 'Give it exactly one, and move async work to another bean.'],
    'async-interceptor': ['An async interceptor wraps a synchronous method.', 'Make the method async, or the interceptor synchronous.'],
    'factory-mismatch': ['A `@CreatedWith` class does not fit its factory type.', 'Give the parameters the same names and types.'],
    'invalid-extension': ['An extension injects a bean, or an ordinary bean observes an event of the boot.', "Take only the `BeanManager`, as an observer's parameter; mark the class `@Extension`."],
    'extension-failed': ["An extension's constructor or observer threw.", 'See its message.'],
    'extension-problem': ['An extension reported a problem. It may give a code of its own.', 'See its message.'],
    'invalid-synthetic-bean': ['A bean in `beans`, or a mock, is malformed.', 'Correct it as the message says.'],
  },
  'Discovery': {
    'no-project': ['No project is at or above `root`.', 'Add a `tsconfig.json`, or set `root`.'],
    'invalid-tsconfig': ['A tsconfig has bad syntax, extends itself, or extends or refers to a file that does not exist.', 'Correct it, or install the package that it extends.'],
    'parser-unavailable': ['The index needs updating, but `oxc-parser` or `oxc-resolver` cannot be loaded.', "Install optional dependencies on this platform. Under Node's permission model, pass `--allow-addons`."],
    'invalid-package-json': ['The `package.json` of the project, or of a workspace archive, is not plain JSON in UTF-8.', 'Save it as UTF-8, without comments or trailing commas.'],
    'no-sources': ['There is no source and no portable index.', 'Deploy the file that `sinter index` writes, or correct `root` or the tsconfig.'],
    'no-beans': ['The sources hold no bean, and none was passed in.', 'Give a class a scope, or correct `root` or the tsconfig.'],
    'invalid-index': ['A portable index is damaged, of a newer version, or cannot be read or written.', 'Run `sinter index` again, or upgrade Sinter.'],
    'stale-index': ['The build has changed since the portable index was written, or a package that the index has beans of is missing or has another version. A warning where no wiring is seen to differ.', 'Run `sinter index` after each build, or install that version.'],
    'invalid-archive': ['A `sinter` key is not valid, an installed archive has no index, or one uses annotations of an ordinary package.', 'See [libraries](libraries.md).'],
    'duplicate-archive': ['Two copies of one archive are installed.', 'Agree on one version, and deduplicate.'],
    'syntax-error': ['A source cannot be parsed. Its first error is shown.', 'Correct the file, or exclude it.'],
    'unreadable-file': ['The process may not read a source.', 'Change its permissions, or exclude it.'],
    'file-too-large': ['A source is beyond the [size limit](discovery.md#limits).', 'Split or exclude it.'],
    'nesting-too-deep': ['A source is beyond the [nesting limit](discovery.md#limits).', 'Split the expression, or exclude the file.'],
    'unresolved-decorator': ['A decorator is imported from a project file that does not exist, or does not export it.', 'Correct the import.'],
    'unreadable-annotation': ['The arguments of `qualifier()`, `interceptorBinding()`, `stereotype()` or `scope()` are computed.', 'Use literals and constants.'],
    'class-in-namespace': ['An annotated class is inside a namespace.', 'Move it to the top level, and export it.'],
    'computed-member': ['An annotated member has a computed name.', 'Give it a plain name.'],
  },
  'Set-up': {
    'invalid-configuration': ['A setting, or a JSON file, is not valid.', 'See [configuration](configuration.md).'],
    'no-build': ["A bean's compiled file is missing.", 'Build the project, or run it with tsx. A bundle needs the [plugin](bundling.md).'],
    'stale-output': ['The build differs from the source in its exports, annotations, parameters or superclass. A warning where parameters were only renamed.', 'Build again.'],
    'stale-wiring': ['The module that `sinter generate` wrote is out of date, or of a newer version.', 'Run `sinter generate` again, or upgrade Sinter.'],
    'unseen-annotation': ['Code applies an annotation that the source does not show as a decorator. A warning for a qualifier or an annotation of your own.', 'Write it on the class or member itself, or combine annotations with `stereotype()`.'],
    'cannot-load-source': ['The program runs from source, but Node cannot load it by itself.', 'Pass `importModule: (url) => import(url)`.'],
    'uncompiled-decorators': ["The tsconfig's `target` leaves standard decorators in the build, which Node cannot run. A warning where there is no build yet.", 'Set `target` to `es2024` or earlier.'],
    'import-cycle': ['ES modules import each other, and one uses a class of the other while it loads, as `emitDecoratorMetadata` makes it do. A warning from `sinter check`.', 'Write `import type`, or turn that option off.'],
    'unsupported-version': ['An adapter or the plugin is used with a version of its library that it does not support.', 'Upgrade that library.'],
    'class-loaded-twice': ["The program uses a file's source, and the container its build, or the reverse.", 'Import one of the two throughout.'],
    'duplicate-sinter': ['Two copies of `sinter-di` are loaded.', 'Run `npm dedupe`; libraries list it as a peer dependency.'],
    'booting-module': ["A bean's module imports the one that awaits the container, or stands below the `await`.", 'Move the shared code, or the bean, to another file.'],
    'annotated-mixin': ['A bean inherits an annotated member from a class that a function makes.', 'Declare the member on the bean, or in a top-level base class.'],
    'async-module': ['A lazy load meets a top-level `await`.', 'Mark the bean `@Eager`, or use `getAsync`.'],
    'no-decorator-metadata': ["The compiler's standard decorators lack `context.metadata`.", 'Use TypeScript 5.2 or later.'],
    'not-bundled': ['A boot needs a bean, a file or an extension that the bundle was planned without, or the bundle was made without the plugin.', 'See [bundling](bundling.md#what-a-bundle-holds).'],
    'missing-esbuild': ['The plugin has standard decorators to compile, or an extension to run.', 'Install `esbuild`.'],
    'private-member': ['A `#private` member cannot be reached.', 'Use standard decorators, or an ordinary member.'],
  },
  'At run time': {
    'context-not-active': ["A bean's scope has no context here, or that has ended.", "Use it inside `withRequest` or the scope's context, and await the work."],
    'container-closed': ['The container has been closed.', 'Finish the work before `close()`, such as in a `Shutdown` observer.'],
    'bean-not-ready': ['Synchronous code asked for a bean whose creation is async.', 'Use `getAsync`, or call an async method of its proxy first.'],
    'null-product': ['A shared producer returned `null` or `undefined`.', 'Return a value, or make it `@Dependent`.'],
    'not-constructed': ['An `@AroundConstruct` did not proceed.', 'Call `proceed()`, or throw.'],
    'not-replaceable': ['`withReplacement` was given a bean without a proxy.', 'Add `@Replaceable`.'],
    'handle-destroyed': ['A handle was used after `destroy()`.', 'Get a new one.'],
    'destruction-failed': ['A `@PreDestroy`, disposer or `Shutdown` observer threw. The others ran.', 'See `cause`.'],
    'static-injection-conflict': ['Two running containers list one class in `staticInjection`.', 'List it in one.'],
    'no-current-container': ['`currentContainer()` found none, or several.', 'Call it inside `withRequest`.'],
    'event-expired': ['An event of the boot was used after its observer had finished.', 'Make the observer async, and await the work.'],
    'too-early': ['An extension used the `BeanManager` before validation.', 'Wait for `AfterDeploymentValidation`, or set `nonPortableMode`.'],
    'probe-unavailable': ['Probe has no container yet, or cannot use the port or write the file.', 'Pass it to `createContainer` first, or choose another port or path.'],
    'invalid-argument': ['A function was given something that it cannot use.', 'Correct it as the message says.'],
  },
  'Sessions and conversations': {
    'headers-sent': ["A session was begun or regenerated after the response's headers had been sent.", 'Use the session before writing the response.'],
    'unknown-conversation': ['The `cid` names no conversation of this session.', 'Catch it, and send the user to the first step.'],
    'busy-conversation': ['Another request kept the conversation for too long.', 'Try again, or raise `conversation.concurrentAccessTimeout`.'],
    'illegal-state': ['`begin()` or `end()` was called twice, a `cid` is taken, or an invalidated session was regenerated.', 'Check `transient` first, or choose another id.'],
    'unstorable-state': ["A bean in a stored session has a field that cannot be stored, or is a child container's. A boot problem if evident.", "Keep data in ordinary fields of the root's beans, and inject the rest."],
    'duplicate-state-id': ['Two beans would store their state under one id.', 'Give one an id: `@SessionScoped({ id })`.'],
    'unreadable-session': ['A stored session is damaged, is of a newer format, or holds a class that is gone.', 'Upgrade this process, bring the class back, or give the bean a new id.'],
    'session-store-failed': ['Redis is not connected, was too slow, or refused a command.', 'See `cause`. Requests recover when Redis does.'],
    'session-busy': ['Another request kept a stored session for too long.', 'Leave long requests out of `mapping`, or raise `lockTimeout`.'],
    'session-lock-lost': ["A request's lock ran out before it saved, so it saved nothing.", 'Do not block the event loop for so long, or raise `lease`.'],
    'too-many-sessions': ['Every session that the memory store allows has a running request.', 'Raise `maxSessions`.'],
  },
  'The command': {
    'invalid-usage': ['The command line is wrong.', 'See `sinter --help`.'],
    'unknown-bean': ['`why` or `graph --around` finds nothing of that name.', 'Take a name from `sinter beans`.'],
    'tune-timeout': ['`tune` finished no round in its time.', 'Raise `--time`, or use `--no-run`.'],
    'command-failed': ['Code that the command ran threw an error, or ended the process.', 'See the stack or output in the message.'],
  },
  'Warnings': {
    'not-a-bean': ['A class without a scope has a producer, an observer or a mark such as `@Alternative`.', 'Add a scope, or `@Vetoed`.'],
    'optional-near-miss': ['An optional point stays empty, though a class without a scope would match.', 'Add the scope.'],
    'not-enabled': ['An interceptor or decorator is not enabled.', 'Add `@Priority`, or list it in the configuration.'],
    'unknown-superclass': ["A bean's base class cannot be read.", 'Extend a named class.'],
    'unmatched-exclusion': ['A pattern in `discovery.exclude` matches no file.', 'Correct or remove it. Patterns are relative to the project.'],
    'unknown-configuration': ['A key or variable is no setting.', 'Correct its spelling.'],
  },
} satisfies Record<string, Section>;

type Sections = typeof ERROR_CODES;

/**
 * The code of each error, problem and warning that Sinter itself reports.
 *
 * @example
 * switch (error.code as ErrorCode) { case 'busy-conversation': return retry(); }
 */
export type ErrorCode = { [Title in keyof Sections]: keyof Sections[Title] }[keyof Sections];

/** One of Sinter's codes, or one that an extension or the application has chosen. */
export type AnyErrorCode = ErrorCode | (string & {});
