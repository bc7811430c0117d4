package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"syscall"
	"time"

	"example.com/langevinlab/jobs"
	"example.com/langevinlab/web"
)

const serveUsage = `Langevin Lab samples on curved spaces, and tells which step size is small enough.

Usage:
  web [flags]                    serve the app, and print its address
  web run [flags] SPEC           do one run, and print its result
  web worker -join URL [flags]   lend this machine's cores to a server
  web backup [flags] FILE        copy the stored runs, even while a server uses them
  web prune -older-than AGE      say which old runs could go; with -yes, remove them
  web health [flags]             ask a server whether it is well

Each command has its own -h.`

type serverSettings struct {
	address     string
	showVersion bool
	jobs        jobs.Config
	web         web.Config
}

func (c console) serve(ctx context.Context, args []string) error {
	settings, err := c.serverSettings(args)
	if err != nil {
		return err
	}
	if settings.showVersion {
		fmt.Fprintln(c.stdout, versionLine())
		return nil
	}
	warnOfFallback(settings.web.Logger)

	defer c.paceCollector(serverGarbage)()

	// The folder's lock comes first: a second server on it needs to hear that, not that the port is taken.
	service, err := jobs.Open(settings.jobs)
	if err != nil {
		return err
	}
	settings.web.Jobs = service
	return errors.Join(c.listenAndServe(ctx, settings), service.Close())
}

func (c console) listenAndServe(ctx context.Context, settings serverSettings) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", settings.address)
	if isAddressInUse(err) {
		return fmt.Errorf("another program is listening at %s: stop it, or choose another port with -addr (port 0 picks a free one)", settings.address)
	} else if err != nil {
		return fmt.Errorf("-addr: %w", err)
	}
	log, url := settings.web.Logger, localURL(listener.Addr().String())
	log.Info("serving", "url", url, "version", settings.web.Version, "data", settings.jobs.DataDir, "workers", max(settings.jobs.Workers, 0))
	fmt.Fprintln(c.stdout, "Langevin Lab is at", url)
	defer log.Info("shutting down")
	return web.Serve(ctx, listener, settings.web)
}

func isAddressInUse(err error) bool {
	const onWindows = syscall.Errno(10048) // WSAEADDRINUSE
	return errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, onWindows)
}

// localURL is how this machine reaches a server that listens at address.
func localURL(address string) string {
	host, port, _ := net.SplitHostPort(address) // it has been checked
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return "http://" + net.JoinHostPort(host, port)
}

func (f flags) address(address *string, usage string) {
	*address = defaultAddress
	f.Func("addr", usage+" (default "+defaultAddress+")", func(text string) error {
		*address = strings.TrimSuffix(strings.TrimPrefix(text, "http://"), "/") // the URL that the server prints
		_, port, err := net.SplitHostPort(*address)
		if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
			return errors.New("give a host and a port, such as 127.0.0.1:8080, or :8080 for every network")
		}
		return nil
	})
}

func (c console) serverSettings(args []string) (s serverSettings, err error) {
	f := c.flags("web", serveUsage, true)
	f.BoolVar(&s.showVersion, "version", false, "print the version, and exit")
	f.address(&s.address, "`host:port` to serve at; :8080 serves every network, and port 0 picks a free one")
	f.Func("base-url", "public `URL` of the app, for the links that it gives out", func(text string) (err error) {
		s.web.BaseURL, err = web.ParseBaseURL(text)
		return err
	})
	f.BoolVar(&s.web.TrustProxy, "trust-proxy", false, "believe the X-Forwarded headers of a reverse proxy")
	f.dataDir(&s.jobs.DataDir)
	f.cores(&s.jobs.Workers, &s.jobs.Backend, 0, "`number` of cores to sample on; 0 leaves it all to other machines")
	f.limits(&s.jobs)
	f.machines(&s.jobs)
	logger := f.logger()
	if err := f.parseAlone(args); err != nil {
		return s, err
	}

	// For a flag zero means none. For the service it means the default.
	s.jobs.Workers = cmp.Or(s.jobs.Workers, jobs.None)
	s.jobs.StorageCap = cmp.Or(s.jobs.StorageCap, jobs.None)
	s.jobs.Budget = cmp.Or(s.jobs.Budget, jobs.None)
	s.jobs.Logger = logger()
	s.web.Logger, s.web.Version = s.jobs.Logger, release()
	return s, checkMachines(s.jobs)
}

func (f flags) limits(c *jobs.Config) {
	const most = 1_000_000
	c.Budget, c.StorageCap = jobs.DefaultBudget, jobs.DefaultStorageCap
	usage := fmt.Sprintf("refuse a run that would take longer than this `time` on the live cores; 0 for no limit (default %gm)", c.Budget.Minutes())
	f.Func("budget", usage, func(text string) (err error) {
		if c.Budget, err = time.ParseDuration(text); err != nil || c.Budget < 0 {
			return errors.New("give a time such as 90s, 10m or 2h")
		}
		return nil
	})
	usage = fmt.Sprintf("refuse new runs once the stored ones reach this `size`; 0 for no limit (default %dGB)", c.StorageCap/1e9)
	f.Func("storage", usage, func(text string) (err error) {
		c.StorageCap, err = parseBytes(text)
		return err
	})
	f.count(&c.MaxRunsPerBrowser, "max-runs-per-browser", jobs.DefaultMaxRunsPerBrowser, 1, most, "`number` of runs that a browser may have in progress")
	f.count(&c.MaxRunsPerAddress, "max-runs-per-address", jobs.DefaultMaxRunsPerAddress, 1, most, "`number` of runs that an IP address may have in progress")
	f.count(&c.MaxRuns, "max-runs", jobs.DefaultMaxRuns, 1, most, "`number` of runs that may be in progress in all")
}

func (f flags) machines(c *jobs.Config) {
	f.StringVar(&c.AcceptWorkers, "accept-workers", "", "`host:port` at which workers may join, such as :4222; needs -token")
	f.StringVar(&c.CertFile, "tls-cert", "", "PEM `file` of the certificate for -accept-workers")
	f.StringVar(&c.KeyFile, "tls-key", "", "PEM `file` of that certificate's key")
	f.StringVar(&c.Queue.URL, "nats", "", "`URL` of a NATS cluster with JetStream, to use in place of the embedded queue")
	f.queue(&c.Queue)
}

func checkMachines(c jobs.Config) error {
	switch {
	case c.AcceptWorkers != "" && c.Queue.URL != "":
		return misuse("-accept-workers cannot go with -nats: workers join the cluster itself")
	case c.AcceptWorkers != "" && c.Queue.Token == "":
		return misuse("-accept-workers needs a secret: set %sTOKEN or -token, here and on each worker", envPrefix)
	case (c.CertFile == "") != (c.KeyFile == ""):
		return misuse("-tls-cert and -tls-key go together")
	case c.CertFile != "" && c.AcceptWorkers == "":
		return misuse("-tls-cert is for -accept-workers; for HTTPS, use a reverse proxy")
	case c.Queue.CAFile != "" && c.Queue.URL == "":
		return misuse("-tls-ca is for -nats, and for workers")
	}
	if c.Workers == jobs.None && c.AcceptWorkers == "" && c.Queue.URL == "" {
		c.Logger.Warn("with -workers 0, and neither -accept-workers nor -nats, stored runs open but new ones stay queued")
	}
	return nil
}
