package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/mgr"

	"denrei/codecs/message"
)

const servicePatience = 30 * time.Second

func withManager(use func(*mgr.Mgr) error) error {
	manager, err := mgr.Connect()
	if errors.Is(err, windows.ERROR_ACCESS_DENIED) {
		return message.Phrase{JA: "「管理者として実行」した画面から行ってください", EN: "run this from an administrator's prompt"}
	} else if err != nil {
		return err
	}
	return errors.Join(use(manager), manager.Disconnect())
}

func (s service) install(ctx context.Context) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	return withManager(func(manager *mgr.Mgr) error {
		registered, err := manager.CreateService(s.name, program, mgr.Config{
			DisplayName: "伝令 Denrei (" + s.name + ")", Description: "災害医療の報告と要請を届けるゲートウェイ / Disaster-medicine gateway",
			// Not LocalSystem: it reads strangers' mail. Its files are opened to the service's own SID.
			StartType: mgr.StartAutomatic, ServiceStartName: `NT AUTHORITY\LocalService`, SidType: windows.SERVICE_SID_TYPE_UNRESTRICTED,
		}, "service", "run", "--name", s.name, "--config", s.settings, "--log", s.log)
		if errors.Is(err, windows.ERROR_SERVICE_EXISTS) {
			return message.Phrasef("サービス %s は登録済みです。先に denrei service remove を実行します", "the service %s exists; run denrei service remove first", s.name)
		} else if err != nil {
			return err
		}
		defer func() { _ = registered.Close() }()
		if err := s.start(ctx, registered, program); err != nil {
			return errors.Join(err, unregister(context.WithoutCancel(ctx), registered))
		}
		return nil
	})
}

func (s service) start(ctx context.Context, registered *mgr.Service, program string) error {
	if err := s.grantAccess(program); err != nil {
		return err
	}
	if err := registered.Start(); err != nil {
		return err
	}
	// A port that is taken, or a file that the service cannot read, shows within moments.
	const settle = 3 * time.Second
	if err := awaitStop(ctx, registered, settle); err == nil {
		return message.Phrasef("起動できませんでした。理由は %s にあります", "it did not start; %s says why", s.log)
	} else if !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	// Windows repeats the last action for every later failure.
	const day = 24 * 60 * 60
	return errors.Join(
		registered.SetRecoveryActions([]mgr.RecoveryAction{{Type: mgr.ServiceRestart, Delay: 5 * time.Second}}, day),
		registered.SetRecoveryActionsOnNonCrashFailures(true))
}

func (s service) remove(ctx context.Context) error {
	return withManager(func(manager *mgr.Mgr) error {
		registered, err := manager.OpenService(s.name)
		if errors.Is(err, windows.ERROR_SERVICE_DOES_NOT_EXIST) {
			return message.Phrasef("サービス %s は登録されていません", "there is no service %s", s.name)
		} else if err != nil {
			return err
		}
		return errors.Join(unregister(ctx, registered), registered.Close())
	})
}

func unregister(ctx context.Context, registered *mgr.Service) error {
	_, _ = registered.Control(svc.Stop) // it may have stopped already, which the wait shows
	if err := awaitStop(ctx, registered, servicePatience); err != nil {
		return fmt.Errorf("%w: %w", message.Phrase{JA: "サービスが止まりません", EN: "the service does not stop"}, err)
	}
	return registered.Delete()
}

func awaitStop(ctx context.Context, registered *mgr.Service, patience time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		if status, err := registered.Query(); err != nil || status.State == svc.Stopped {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(200 * time.Millisecond):
		}
	}
}

func (s service) run(ctx context.Context) error {
	err := svc.Run(s.name, s)
	if errors.Is(err, windows.ERROR_FAILED_SERVICE_CONTROLLER_CONNECT) { // a person started it
		return s.serve(ctx)
	}
	return err
}

// Execute implements svc.Handler. It does not heed signals: Windows sends a service one when a user logs off.
func (s service) Execute(_ []string, requests <-chan svc.ChangeRequest, status chan<- svc.Status) (ownCode bool, code uint32) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- s.serve(ctx) }()
	status <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown}
	for {
		select {
		case err := <-ended:
			if err != nil && ctx.Err() == nil { // a failure after a stop would have it restarted
				return true, 1
			}
			return false, 0
		case request := <-requests:
			if request.Cmd == svc.Stop || request.Cmd == svc.Shutdown {
				status <- svc.Status{State: svc.StopPending, WaitHint: uint32(servicePatience / time.Millisecond)}
				stop()
			} else {
				status <- request.CurrentStatus
			}
		}
	}
}
